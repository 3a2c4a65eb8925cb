import { object } from '../core/check.js';
import type { View } from '../core/types.js';
import { checkViewTerms } from '../core/view.js';
import { matrix, notMisnamed, untransposed } from './check.js';
import { identity, multiply } from './mat4.js';

/** A `View` but for its matrix, and what comes before the projection. Each matrix defaults to the identity. */
export interface ViewOptions extends Omit<View, 'matrix'> {
  /** From the world to the camera's space. */
  view?: ArrayLike<number>;
  /** From the positions' space, after any instance's matrix, to the world. */
  world?: ArrayLike<number>;
}

export interface ComposeOptions extends ViewOptions {
  /** Set `depthRange` if its depth runs from −1 to 1, and `reversedDepth` if it came from `reverseDepth`. */
  projection: ArrayLike<number>;
}

const PASSED_ON = ['depthRange', 'reversedDepth', 'clipPlanes', 'instances', 'range', 'region', 'lens'] as const;

/** The `View` whose matrix is projection · view · world, multiplied in float64. Its other fields are passed on. */
export function composeView(options: ComposeOptions): View {
  const { projection, view = identity(), world = identity(), viewport } = object(options, 'options');
  notMisnamed(options, 'model', 'world');
  const toClip = matrix(projection, 'projection');
  // Before a parallel projection, a transposed pose cannot be told from a matrix that supplies the perspective.
  const check = toClip[3] || toClip[7] || toClip[11] ? untransposed : matrix;
  // View and world go first, since their large translations cancel.
  const toEye = multiply(check(view, 'view'), check(world, 'world'));
  const composed: View = { matrix: multiply(toClip, toEye), viewport };
  for (const key of PASSED_ON) if (options[key] !== undefined) Object.assign(composed, { [key]: options[key] });
  checkViewTerms(composed);
  return composed;
}

/** For a projection of our own, whose near plane has clip z 0. Only the viewport can then reverse its depth. */
export function composeForward(options: ComposeOptions): View {
  const view = composeView(options);
  const { minDepth = 0, maxDepth = 1 } = view.viewport;
  return minDepth > maxDepth ? { reversedDepth: true, ...view } : view;
}
