export const SAMPLES = 50_000;

/** The finite values of `value` at evenly spread indices below `count`, in rising order. */
export function sortedSample(count: number, value: (index: number) => number): Float64Array {
  const length = Math.min(count, SAMPLES);
  const sample = new Float64Array(length);
  let kept = 0;
  for (let i = 0; i < length; i++) {
    sample[kept] = value(Math.floor((i * count) / length));
    if (Number.isFinite(sample[kept])) kept++;
  }
  return sample.subarray(0, kept).sort();
}

/** The least and greatest of a sorted sample without the share `tail` at each end; zeros for an empty one. */
export function trimmedRange(sorted: Float64Array, tail: number): [number, number] {
  const skip = Math.floor(tail * sorted.length);
  return sorted.length > 0 ? [sorted[skip], sorted[sorted.length - 1 - skip]] : [0, 0];
}

/** The packed positions of a fair sample of the finite points, the same on every run. Of a small cloud, all. */
export async function samplePoints(chunks: AsyncIterable<{ positions: ArrayLike<number> }>): Promise<Float64Array> {
  const sample = new Float64Array(3 * SAMPLES);
  let seen = 0;
  let random = 1;
  // A reservoir, because every nth point of a spinning scanner may come from one laser.
  const offer = (positions: ArrayLike<number>): void => {
    for (let at = 0; at < positions.length; at += 3) {
      if (!Number.isFinite(positions[at] + positions[at + 1] + positions[at + 2])) continue;
      random = (Math.imul(random, 1664525) + 1013904223) | 0;
      const slot = seen++ < SAMPLES ? seen - 1 : Math.floor(((random >>> 0) / 2 ** 32) * seen);
      if (slot < SAMPLES) for (let axis = 0; axis < 3; axis++) sample[3 * slot + axis] = positions[at + axis];
    }
  };
  for await (const { positions } of chunks) offer(positions);
  return sample.subarray(0, 3 * Math.min(seen, SAMPLES));
}
