// Quaternions are x, y, z, w. One that stands for a rotation may have any length but 0.

import { finite, oneOf } from '../core/check.js';
import { bad } from '../core/errors.js';
import { direction, quaternion, rotation, unit, untransposed } from './check.js';
import { fromRotation } from './mat4.js';
import { fromAxes, fromAxisAngle, product } from './quat.js';
import { cross, dot } from './vec3.js';

/** A turn of `angle` radians, counter-clockwise as seen from the tip of `axis`, which may have any length but 0. */
export function quaternionFromAxisAngle(axis: ArrayLike<number>, angle: number): Float64Array {
  return Float64Array.from(fromAxisAngle(direction(axis, 'axis'), finite(angle, 'angle')));
}

/** a + b. */
export function quaternionSum(a: ArrayLike<number>, b: ArrayLike<number>): Float64Array {
  const [first, second] = [quaternion(a, 'a'), quaternion(b, 'b')];
  return Float64Array.from(first, (part, i) => part + second[i]);
}

/** Hamilton's product a·b. As a rotation it is b, then a. */
export function quaternionProduct(a: ArrayLike<number>, b: ArrayLike<number>): Float64Array {
  return Float64Array.from(product(quaternion(a, 'a'), quaternion(b, 'b')));
}

/** |q|. */
export function quaternionNorm(q: ArrayLike<number>): number {
  return Math.hypot(...quaternion(q, 'q'));
}

/** θ, from 0 to π, in q = |q|·(cos θ + n·sin θ). It is half the angle of the rotation. */
export function quaternionPhase(q: ArrayLike<number>): number {
  const [x, y, z, w] = quaternion(q, 'q');
  return Math.atan2(Math.hypot(x, y, z), w);
}

/** |q|ᵗ·(cos tθ + n·sin tθ), which for a unit quaternion is t times its turn. `q` may not be 0. */
export function quaternionPower(q: ArrayLike<number>, t: number): Float64Array {
  const axis = rotation(q, 'q').slice(0, 3);
  const turn = quaternionFromAxisAngle(axis.some(Boolean) ? axis : [1, 0, 0], 2 * finite(t, 't') * quaternionPhase(q));
  const norm = quaternionNorm(q) ** t;
  return turn.map((part) => part * norm);
}

/** The rotation a share `t` of the shorter way from one to another, at constant speed. */
export function slerp(from: ArrayLike<number>, to: ArrayLike<number>, t: number): Float64Array {
  const start = rotation(from, 'from');
  const [x, y, z, w] = start;
  const whole = product([-x, -y, -z, w], rotation(to, 'to'));
  const shorter = whole[3] < 0 ? whole.map((part) => -part) : whole;
  return Float64Array.from(product(start, quaternionPower(shorter, t)));
}

/** `q` turned by `delta` about the world's axes (Δq·q), or its own (q·Δq). It has length 1, so turns do not drift. */
export function turnQuaternion(
  q: ArrayLike<number>,
  delta: ArrayLike<number>,
  space?: 'world' | 'local',
): Float64Array {
  const [start, turn] = [rotation(q, 'q'), rotation(delta, 'delta')];
  const inWorld = oneOf(space, 'space', ['world', 'local']) === 'world';
  return Float64Array.from(inWorld ? product(turn, start) : product(start, turn));
}

/** The 4 × 4 matrix of a rotation. */
export function quaternionToMatrix(q: ArrayLike<number>): Float64Array {
  return fromRotation(rotation(q, 'q'));
}

/** The rotation of a 4 × 4 matrix T·R·S. A matrix that mirrors or flattens has none, and is refused. */
export function quaternionFromMatrix(m: ArrayLike<number>): Float64Array {
  const entries = untransposed(m, 'matrix');
  const [x, y, z] = [0, 1, 2].map((i) => unit(entries.slice(4 * i, 4 * i + 3), 'matrix', `matrix column ${i}`));
  if (!(dot(x, cross(y, z)) > 0)) throw bad('matrix', 'mirrors or flattens space, so it is not a rotation');
  return Float64Array.from(unit(fromAxes(x, y, z), 'matrix'));
}
