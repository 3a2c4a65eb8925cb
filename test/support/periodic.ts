// Large inputs repeat a period that no tile or batch divides, so the reference need only judge one period.

export function tiled(array, times) {
  const all = new array.constructor(array.length * times);
  for (let i = 0; i < times; i++) all.set(array, i * array.length);
  return all;
}

/** The result for `times` copies of an input of `period` elements, from the result for one. */
export function repeated(once, period, times) {
  const all = Object.fromEntries(
    Object.entries(once).map(([name, value]) => [name, name === 'count' ? value * times : tiled(value, times)]),
  );
  for (let row = 0; row < all.sources?.length; row++) all.sources[row] += period * Math.floor(row / once.count);
  return all;
}
