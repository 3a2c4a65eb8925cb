/** A clipped result as one object for each segment or triangle, with a list of numbers for each vertex. */
export function piecesOf({ count, sources, screen, weights }) {
  const corners = screen.length / count / 4;
  const split = (array, row, width) =>
    Array.from({ length: corners }, (_, i) => {
      const at = (row * corners + i) * width;
      return [...array.subarray(at, at + width)];
    });
  return Array.from({ length: count }, (_, row) => ({
    source: sources[row],
    screen: split(screen, row, 4),
    weights: split(weights, row, corners),
  }));
}

/** Positive when counter-clockwise with y up. */
export const areaOf = ([a, b, c]: number[][]) => ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;

/** Each clipping operation, with the options that tell `compareToReference` what it is. */
export const KINDS = [
  ['clipLines', { topology: 'list' }],
  ['clipLines', { topology: 'strip' }],
  ['clipTriangles', { cull: 'none' }],
];
