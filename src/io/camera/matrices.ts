import type { Intrinsics } from '../../camera/calibrated.js';
import type { Blame } from './types.js';

/** From the nine numbers of a camera matrix, row by row. */
export function intrinsicsOf(values: readonly number[], blame: Blame): Intrinsics {
  const [fx, skew, cx, below, fy, cy, ...last] = values;
  if (below === 0 && last.join() === '0,0,1') return { fx, fy, cx, cy, skew };
  throw blame('the camera matrix is not of the form fx, skew, cx; 0, fy, cy; 0, 0, 1, row by row');
}
