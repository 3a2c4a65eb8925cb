import { finite, numbers, object, oneOf } from '../core/check.js';
import { rotation } from './check.js';
import { fromTurns } from './quat.js';
import type { YawPitchRoll } from './types.js';

const ORDERS = ['xyz', 'xzy', 'yxz', 'yzx', 'zxy', 'zyx'] as const;

/** The axes of three rotations, as their matrices are written: `'yxz'` with a, b, c is Ry(a)·Rx(b)·Rz(c). */
export type EulerOrder = (typeof ORDERS)[number];

/** The rotation of three angles, listed as `order` lists their axes. */
export function quaternionFromEuler(angles: ArrayLike<number>, order: EulerOrder): Float64Array {
  const list = numbers(angles, 'angles', '3, in the order of the axes', 3);
  return Float64Array.from(fromTurns(list, checkOrder(order)));
}

/**
 * The angles of a rotation, listed as `order` lists their axes. The middle one is within ±π/2 and the others within
 * ±π. At gimbal lock the last is 0, and they still rebuild the rotation.
 */
export function eulerFromQuaternion(q: ArrayLike<number>, order: EulerOrder): Float64Array {
  const parts = rotation(q, 'q');
  const [i, j, k] = Array.from(checkOrder(order), (axis) => parts['xyz'.indexOf(axis)]);
  const w = parts[3];
  const sign = 'xyzxy'.includes(order) ? 1 : -1;
  // With angles a, b, c, these two vectors point along (a ± c)/2 and have lengths cos(b/2) ± sin(b/2). Unlike the
  // arcsine of a matrix entry, that loses nothing near gimbal lock, where one of them vanishes.
  const [plus, minus] = [1, -1].map((s) => ({
    angle: Math.atan2(i + s * sign * k, w + s * j),
    length: Math.hypot(i + s * sign * k, w + s * j),
  }));
  const sum = (plus.length < 1e-14 ? minus : plus).angle;
  const difference = (minus.length < 1e-14 ? plus : minus).angle;
  const middle = 2 * Math.atan2(plus.length, minus.length) - Math.PI / 2;
  return Float64Array.of(wrap(sum + difference), middle, wrap(sign * (sum - difference)));
}

function checkOrder(order: EulerOrder): EulerOrder {
  // Libraries disagree on a default, so there is none.
  return oneOf(order ?? null, 'order', ORDERS);
}

function wrap(angle: number): number {
  return angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}

/** Yaw, pitch and roll about the axes that `order` lists. */
export function fromYawPitchRoll(angles: YawPitchRoll, order: EulerOrder, field?: string): Float64Array {
  const { yaw = 0, pitch = 0, roll = 0 } = object(angles, field ?? 'options');
  const list = Object.entries({ yaw, pitch, roll }).map(([name, x]) => finite(x, field ? `${field}.${name}` : name));
  return quaternionFromEuler(list, order);
}
