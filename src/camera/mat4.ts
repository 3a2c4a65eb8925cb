// 4 × 4 matrices in float64, column-major. These are plain functions so that a bundler keeps only the ones that are called.
import { cross, dot } from './vec3.js';

type Numbers = ArrayLike<number>;

export function identity(): Float64Array {
  return scaling([1, 1, 1]);
}

export function scaling(by: Numbers): Float64Array {
  return Float64Array.of(by[0], 0, 0, 0, 0, by[1], 0, 0, 0, 0, by[2], 0, 0, 0, 0, 1);
}

export function translation(by: Numbers): Float64Array {
  return Float64Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, by[0], by[1], by[2], 1);
}

/** From the rows of a 3 × 3, 3 × 4 or 4 × 4 matrix. */
export function fromRowMajor(values: readonly number[]): Float64Array {
  const columns = values.length === 9 ? 3 : 4;
  const m = identity();
  for (const [i, value] of values.entries()) m[4 * (i % columns) + Math.floor(i / columns)] = value;
  return m;
}

/** T·R·S, with R given as a unit quaternion. */
export function fromRotation(q: Numbers, position: Numbers = [0, 0, 0], scale: Numbers = [1, 1, 1]): Float64Array {
  const [x, y, z, w] = [q[0], q[1], q[2], q[3]];
  const m = translation(position);
  // biome-ignore format: one column a line
  const turn = [
    1 - 2 * y * y - 2 * z * z, 2 * (x * y + w * z), 2 * (x * z - w * y),
    2 * (x * y - w * z), 1 - 2 * x * x - 2 * z * z, 2 * (y * z + w * x),
    2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * x * x - 2 * y * y,
  ];
  for (let column = 0; column < 3; column++) {
    for (let row = 0; row < 3; row++) m[4 * column + row] = turn[3 * column + row] * scale[column];
  }
  return m;
}

/** a·b, which applies b first. */
export function multiply(a: Numbers, b: Numbers): Float64Array {
  const m = new Float64Array(16);
  for (let at = 0; at < 16; at += 4) {
    for (let row = 0; row < 4; row++) {
      m[at + row] = a[row] * b[at] + a[4 + row] * b[at + 1] + a[8 + row] * b[at + 2] + a[12 + row] * b[at + 3];
    }
  }
  return m;
}

/** Where an affine matrix takes a point. */
export function transformPoint(m: Numbers, p: Numbers): number[] {
  return [0, 1, 2].map((row) => m[row] * p[0] + m[4 + row] * p[1] + m[8 + row] * p[2] + m[12 + row]);
}

/** Of the upper 3 × 3, and so of an affine matrix. It is below 0 for one that mirrors. */
export function determinant(m: Numbers): number {
  return dot(m, cross([m[4], m[5], m[6]], [m[8], m[9], m[10]]));
}

/** The inverse of an affine matrix that is not singular. Not by the transpose, which would not undo rounded entries. */
export function invertAffine(m: Numbers): Float64Array {
  const [x, y, z, shift] = [0, 4, 8, 12].map((at) => [m[at], m[at + 1], m[at + 2]]);
  const volume = determinant(m);
  const rows = [cross(y, z), cross(z, x), cross(x, y)].map((row) => row.map((value) => value / volume));
  return fromRowMajor(rows.flatMap((row) => [...row, -dot(row, shift)]));
}
