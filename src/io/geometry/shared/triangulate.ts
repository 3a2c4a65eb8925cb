import earcut from 'earcut';
import { IndexList } from '../../bytes/lists.js';
import { areaAmong, completed } from './complete-ears.js';

/** Splits each polygon of n corners, flat and convex or not, into n − 2 triangles that keep its winding and its order. */
export function triangulate(positions: ArrayLike<number>, corners: Uint32Array, sizes: Uint32Array): Uint32Array {
  const triangles = new IndexList();
  let first = 0;
  for (const size of sizes) {
    const flat = size > 3 ? flatten(positions, corners, first, size) : undefined;
    if (!flat || fanCovers(flat)) {
      for (let i = 2; i < size; i++) {
        triangles.push(corners[first]);
        triangles.push(corners[first + i - 1]);
        triangles.push(corners[first + i]);
      }
    } else {
      const found = earcut(flat);
      const isWhole = found.length === 3 * (size - 2);
      const ears = isWhole ? found : completed(found, size, areaAmong(positions, corners.subarray(first)));
      for (let i = 0; i < ears.length; i += 3) {
        const flip = isWhole && turn(flat, ears[i], ears[i + 1], ears[i + 2]) < 0;
        triangles.push(corners[first + ears[i]]);
        triangles.push(corners[first + ears[flip ? i + 2 : i + 1]]);
        triangles.push(corners[first + ears[flip ? i + 1 : i + 2]]);
      }
    }
    first += size;
  }
  return triangles.take();
}

/**
 * The polygon seen along the axis nearest its normal, counter-clockwise, as x, y pairs. They are relative to its first
 * corner, so that survey coordinates do not cancel. Undefined when it has no area or is not finite.
 */
function flatten(
  positions: ArrayLike<number>,
  corners: Uint32Array,
  first: number,
  size: number,
): number[] | undefined {
  const origin = 3 * corners[first];
  const relative = (corner: number, axis: number): number =>
    positions[3 * corners[first + corner] + axis] - positions[origin + axis];

  let greatest = 0;
  let across = 0;
  let up = 0;
  for (let u = 0; u < 3; u++) {
    const v = (u + 1) % 3;
    let area = 0;
    for (let i = 2; i < size; i++) area += relative(i - 1, u) * relative(i, v) - relative(i - 1, v) * relative(i, u);
    if (!Number.isFinite(area)) return undefined;
    if (Math.abs(area) > greatest) {
      greatest = Math.abs(area);
      across = area > 0 ? u : v;
      up = area > 0 ? v : u;
    }
  }
  if (greatest === 0) return undefined;

  const flat: number[] = [];
  for (let i = 0; i < size; i++) flat.push(relative(i, across), relative(i, up));
  return flat;
}

/** A fan from the first corner covers the polygon exactly when none of its triangles is turned over. */
function fanCovers(flat: number[]): boolean {
  for (let i = 2; 2 * i < flat.length; i++) {
    if (turn(flat, 0, i - 1, i) < 0) return false;
  }
  return true;
}

/** Twice the signed area of a triangle of corners. */
function turn(flat: number[], a: number, b: number, c: number): number {
  const x = flat[2 * a];
  const y = flat[2 * a + 1];
  return (flat[2 * b] - x) * (flat[2 * c + 1] - y) - (flat[2 * b + 1] - y) * (flat[2 * c] - x);
}
