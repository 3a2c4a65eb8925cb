import type { Intrinsics } from '../../camera/calibrated.js';
import { determinant, fromRowMajor, invertAffine, multiply, scaling } from '../../camera/mat4.js';
import type { Field } from './field.js';
import type { Blame } from './types.js';

/** From the nine numbers of a camera matrix, row by row. */
export function intrinsicsOf(values: readonly number[], blame: Blame): Intrinsics {
  const [fx, skew, cx, below, fy, cy, ...last] = values;
  if (below === 0 && last.join() === '0,0,1') return { fx, fy, cx, cy, skew };
  throw blame('the camera matrix is not of the form fx, skew, cx; 0, fy, cy; 0, 0, 1, row by row');
}

/** An affine matrix from its 12 or 16 numbers, row by row. */
export function affineOf(values: readonly number[], name: string, blame: Blame): Float64Array {
  const last = values.slice(12);
  // An inverse taken in float32 leaves some rounding there.
  if (last.every((value, i) => Math.abs(value - Number(i === 3)) < 1e-6)) return fromRowMajor(values.slice(0, 12));
  throw blame(`${name} does not end in 0, 0, 0, 1; expected its numbers row by row`);
}

/** The affine matrix of a field that has 3 or 4 rows of 4. */
export function rowsOf(field: Field): Float64Array {
  const values = field.matrix(12, 16);
  if (values.length === 16 || field.rows() !== 4) return affineOf(values, field.key, field.blame);
  throw field.blame(`${field.key} has 4 rows of 3, so it looks transposed; expected 3 rows of 4`);
}

/** The first three rows, as `calibratedView` takes a projection. */
export function projectionOf(m: ArrayLike<number>): number[][] {
  return [0, 1, 2].map((row) => [m[row], m[4 + row], m[8 + row], m[12 + row]]);
}

/** Undoes a camera-to-world matrix, but for its scale, so that distances from the camera stay in the world's units. */
export function worldToCameraOf(cameraToWorld: Float64Array, blame: Blame): Float64Array {
  const scale = Math.cbrt(Math.abs(determinant(cameraToWorld)));
  if (!(scale > 0 && scale < Infinity)) throw blame('the pose is singular');
  return multiply(scaling([scale, scale, scale]), invertAffine(cameraToWorld));
}
