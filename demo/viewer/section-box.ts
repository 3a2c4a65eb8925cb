import type { Box } from '../model/model.js';

export const OPEN: Box = { min: [-Infinity, -Infinity, -Infinity], max: [Infinity, Infinity, Infinity] };

/** A plane for each side that is not open. */
export function planesOf({ min, max }: Box = OPEN): number[][] {
  const plane = (axis: number, sign: number, at: number): number[][] =>
    Number.isFinite(at) ? [[...[0, 1, 2].map((each) => (each === axis ? sign : 0)), -sign * at]] : [];
  return [0, 1, 2].flatMap((axis) => [...plane(axis, 1, min[axis]), ...plane(axis, -1, max[axis])]);
}

/** The ends of its twelve edges, packed. An open side is drawn at `bounds`. */
export function edgesOf(box: Box, bounds: Box): number[] {
  const sides = (['min', 'max'] as const).map((end) =>
    box[end].map((at, axis) => (Number.isFinite(at) ? at : bounds[end][axis])),
  );
  const corner = (bits: number): number[] => [0, 1, 2].map((axis) => sides[(bits >> axis) & 1][axis]);
  return [0, 1, 2, 3, 4, 5, 6, 7].flatMap((from) =>
    [1, 2, 4].flatMap((bit) => (from & bit ? [] : [...corner(from), ...corner(from | bit)])),
  );
}
