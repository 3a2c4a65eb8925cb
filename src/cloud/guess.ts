// What a file left unsaid.
import type { UpAxis } from '../camera/index.js';
import { typeOf } from '../core/check.js';
import { depthFallsFromEye } from '../core/depth.js';
import type { View } from '../core/types.js';
import { checkView } from '../core/view.js';
import type { FileGeometry } from '../io/index.js';
import { checkCloudGeometry, checkUp } from './check.js';

/** The geometry's `up`. Where it has none: surveys are float64 and have z up, and models mostly have y up. */
export function guessUp(geometry: FileGeometry): UpAxis {
  const { positions, up } = checkCloudGeometry(geometry, 'geometry');
  return checkUp(up, 'geometry.up') ?? (typeOf(positions) === 'Float64Array' ? 'z' : 'y');
}

/**
 * A `reversedDepth` for a camera that does not state one: whether depth falls along a ray from the eye. That is wrong
 * for reverse perspective and for a parallel view with reversed depth, which no matrix gives away.
 */
export function guessReversedDepth(view: View): boolean {
  return depthFallsFromEye(checkView(view));
}
