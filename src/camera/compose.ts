import { mat4d } from 'wgpu-matrix';
import { object } from '../core/check.js';
import type { View } from '../core/types.js';
import { checkView } from '../core/view.js';
import { matrix, notMisnamed } from './check.js';

/** A `View` but for its matrix, and what comes before the projection. Each matrix defaults to the identity. */
export interface ViewOptions extends Omit<View, 'matrix'> {
  /** From the world to the camera's space. */
  view?: ArrayLike<number>;
  /** From the positions' space to the world. */
  world?: ArrayLike<number>;
}

export interface ComposeOptions extends ViewOptions {
  /** Set `depthRange` if its depth runs from −1 to 1. */
  projection: ArrayLike<number>;
}

const PASSED_ON = ['depthRange', 'clipPlanes', 'range', 'lens'] as const;

/** The `View` whose matrix is projection · view · world, multiplied in float64. Its other fields are passed on. */
export function composeView(options: ComposeOptions): View {
  const { projection, view = mat4d.identity(), world = mat4d.identity(), viewport } = object(options, 'options');
  notMisnamed(options, 'model', 'world');
  // View and world go first, since their large translations cancel.
  const toEye = mat4d.multiply(matrix(view, 'view'), matrix(world, 'world'));
  const composed: View = { matrix: mat4d.multiply(matrix(projection, 'projection'), toEye), viewport };
  for (const key of PASSED_ON) if (options[key] !== undefined) Object.assign(composed, { [key]: options[key] });
  checkView(composed);
  return composed;
}
