const SAMPLES = 8192;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Indices spread over `count`, unevenly, so that they do not fall in step with the rows of a scan. */
export function spread(count: number): number[] {
  if (count <= SAMPLES) return Array.from({ length: count }, (_, i) => i);
  return Array.from({ length: SAMPLES }, (_, i) => Math.floor(((i * GOLDEN) % 1) * count));
}

/** The range of the finite `values`, without the share `trim` at each end. */
export function usualRange(values: number[], trim = 0.01): [low: number, high: number] {
  const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
  const skip = Math.floor(trim * sorted.length);
  return [sorted[skip] ?? 0, sorted[sorted.length - 1 - skip] ?? 0];
}
