import { finite, object } from '../core/check.js';
import { axesOf, intoBasis } from './basis.js';
import { notMisnamed, rotation, vector } from './check.js';
import { fromYawPitchRoll } from './euler.js';
import { fromRotation } from './mat4.js';
import type { YawPitchRoll } from './types.js';

export interface Pose {
  /** Default: the origin. */
  position?: ArrayLike<number>;
  /** A quaternion, or angles that stand for Ry(yaw)·Rx(pitch)·Rz(roll). Default: none. */
  rotation?: ArrayLike<number> | YawPitchRoll;
}

/** T·R·S: scales, rotates, then moves. `scale` is one number or three, and 1 by default. */
export function worldMatrix(options: Pose & { scale?: number | ArrayLike<number> }): Float64Array {
  const { position = [0, 0, 0], scale = 1 } = object(options, 'options');
  return fromRotation(rotationOf(options), vector(position, 'position'), scaleOf(scale));
}

/** The view matrix of a camera with this pose: the inverse of its world matrix. */
export function lookFrom(pose: Pose): Float64Array {
  const { position = [0, 0, 0] } = object(pose, 'options');
  notMisnamed(pose, 'eye', 'position');
  return intoBasis(axesOf(rotationOf(pose)), vector(position, 'position'));
}

/** Rz(−roll)·Rx(−pitch)·Ry(−yaw)·T(−position). Positive yaw turns left, and positive pitch looks up. */
export function lookInDirection(options: YawPitchRoll & Pick<Pose, 'position'>): Float64Array {
  notMisnamed(object(options, 'options'), 'eye', 'position');
  return lookFrom({ rotation: fromYawPitchRoll(options, 'yxz'), position: options.position });
}

export function scaleOf(scale: number | ArrayLike<number>): number[] {
  return typeof scale === 'object' ? vector(scale, 'scale') : [finite(scale, 'scale'), scale, scale];
}

function rotationOf({ rotation: given = {} }: Pose): number[] {
  // An object of x, y and z must be refused, not taken for three angles of 0.
  if ('length' in object(given, 'rotation') || 'x' in given) return rotation(given, 'rotation');
  return Array.from(fromYawPitchRoll(given as YawPitchRoll, 'yxz', 'rotation'));
}
