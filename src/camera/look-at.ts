import { object } from '../core/check.js';
import { basisOf, intoBasis } from './basis.js';
import { direction, unit, vector } from './check.js';
import { translation } from './mat4.js';
import { subtract } from './vec3.js';

export interface LookAtOptions {
  eye: ArrayLike<number>;
  target: ArrayLike<number>;
  /** Default (0, 1, 0). */
  up?: ArrayLike<number>;
}

/**
 * The view matrix of a camera at `eye` that faces `target`. It is rigid even when `up` lies along the view, and has no
 * rotation when `eye` is `target`.
 */
export function lookAt(options: LookAtOptions): Float64Array {
  const eye = vector(object(options, 'options').eye, 'eye');
  const back = subtract(eye, vector(options.target, 'target'));
  const up = direction(options.up ?? [0, 1, 0], 'up');
  if (back.every((value) => value === 0)) return translation(eye.map((value) => 0 - value));
  return intoBasis(basisOf(unit(back, 'eye'), up), eye);
}
