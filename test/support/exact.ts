/** Throws for a number that is not a whole multiple of 2⁻²⁰⁰, so nothing is rounded unnoticed. */
const whole = (value: number) => BigInt(value * 2 ** 200);

/** Where a point lands in a top-left viewport at 0, 0, by integer arithmetic up to the last step. */
export function exactPixel({ matrix, viewport }, position: ArrayLike<number>) {
  const point = [...Array.from(position), 1].map(whole);
  const row = (i: number) => point.reduce((sum, value, axis) => sum + value * whole(matrix[4 * axis + i]), 0n);
  const [x, y, w] = [0, 1, 3].map((i) => Number(row(i)));
  return [((1 + x / w) * viewport.width) / 2, ((1 - y / w) * viewport.height) / 2];
}
