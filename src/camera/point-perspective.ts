import { describe, object, positive } from '../core/check.js';
import { bad } from '../core/errors.js';
import { aligned, basisOf, intoBasis } from './basis.js';
import { direction, distances, unit, vector, viewAngle } from './check.js';
import type { LookAtOptions } from './look-at.js';
import type { PerspectiveOptions } from './projection.js';
import type { Camera } from './types.js';
import { cross, dot, subtract } from './vec3.js';
import { centred, DOWN_MINUS_Z, seenFrom, volume } from './volume.js';

export interface PointPerspectiveOptions extends LookAtOptions, PerspectiveOptions {
  /**
   * How many of the world's axes converge. With 3 the picture plane faces the target; with 2 it stands upright, so
   * verticals stay parallel; with 1 it is square to the axis nearest to the line of sight.
   */
  points: 1 | 2 | 3;
}

/**
 * One-, two- or three-point perspective. The window slides in the picture plane, as on a shift lens, to keep `target`
 * in its middle. `fovY` is the angle before that shift, and `near` and `far` are measured square to the plane.
 */
export function pointPerspective(options: PointPerspectiveOptions): Camera {
  const { points, fovY, aspect, near, far } = object(options, 'options');
  const eye = vector(options.eye, 'eye');
  const up = direction(options.up ?? [0, 1, 0], 'up');
  const back = unit(subtract(eye, vector(options.target, 'target')), 'target', 'the line from eye to target');
  const basis = basisOf(pictureNormal(points, back, up), up);
  const [x, y, z] = basis.map((axis) => dot(axis, back));
  const slope = Math.tan(viewAngle(fovY, 'fovY') / 2);
  const window = seenFrom(centred(slope * positive(aspect, 'aspect'), slope), 1, x / z, y / z);
  distances(near, far);
  return { view: intoBasis(basis, eye), projection: volume(window, -near, -far, DOWN_MINUS_Z) };
}

function pictureNormal(points: number, back: number[], up: number[]): number[] {
  if (points === 3) return back;
  if (points === 2) {
    if (aligned(back, up)) throw bad('target', 'is straight above or below eye, so no upright plane can show it');
    return unit(cross(cross(up, back), up), 'up');
  }
  if (points !== 1) throw bad('points', `is ${describe(points)}; expected 1, 2 or 3`);
  const sizes = back.map(Math.abs);
  const nearest = sizes.indexOf(Math.max(...sizes));
  return back.map((value, axis) => (axis === nearest ? Math.sign(value) : 0));
}
