const SAMPLES = 50_000;

/** The finite values of `value` at evenly spread indices below `count`, in rising order. */
export function sortedSample(count: number, value: (index: number) => number): Float64Array {
  const length = Math.min(count, SAMPLES);
  return Float64Array.from({ length }, (_, i) => value(Math.floor((i * count) / length)))
    .filter(Number.isFinite)
    .sort();
}

/** The least and greatest of a sorted sample without the share `tail` at each end; zeros for an empty one. */
export function trimmedRange(sorted: Float64Array, tail: number): [number, number] {
  const skip = Math.floor(tail * sorted.length);
  return sorted.length > 0 ? [sorted[skip], sorted[sorted.length - 1 - skip]] : [0, 0];
}
