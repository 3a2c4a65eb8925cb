import { mat4d } from 'wgpu-matrix';
import type { Intrinsics } from '../../camera/calibrated.js';
import type { Blame } from './types.js';

/** A column-major matrix from the rows of a 3 × 3, 3 × 4 or 4 × 4 one. */
export function fromRowMajor(values: readonly number[]): Float64Array {
  const columns = values.length === 9 ? 3 : 4;
  const matrix = mat4d.identity();
  for (const [i, value] of values.entries()) matrix[4 * (i % columns) + Math.floor(i / columns)] = value;
  return matrix;
}

/** From the nine numbers of a camera matrix, row by row. */
export function intrinsicsOf(values: readonly number[], blame: Blame): Intrinsics {
  const [fx, skew, cx, below, fy, cy, ...last] = values;
  if (below === 0 && last.join() === '0,0,1') return { fx, fy, cx, cy, skew };
  throw blame('the camera matrix is not of the form fx, skew, cx; 0, fy, cy; 0, 0, 1, row by row');
}
