// Checks that the cameras share. Each returns a copy of its value, or throws an error that names the parameter.
import { finite, numbers, positive } from '../core/check.js';
import { invalid } from '../core/errors.js';
import type { Rectangle } from './types.js';

export function vector(value: unknown, field: string): number[] {
  return numbers(value, field, '3: x, y, z', 3);
}

export function matrix(value: unknown, field: string): number[] {
  return numbers(value, field, '16, column-major', 16);
}

export function pixel(value: unknown, field: string): number[] {
  return numbers(value, field, '2: x, y', 2);
}

export function quaternion(value: unknown, field: string): number[] {
  return numbers(value, field, '4: x, y, z, w', 4);
}

export function unit(values: ArrayLike<number>, field: string): number[] {
  const list = Array.from(values);
  const length = Math.hypot(...list);
  if (length > 0) return list.map((value) => value / length);
  throw invalid(`${field} has length 0, so it has no direction`);
}

export function direction(value: unknown, field: string): number[] {
  return unit(vector(value, field), field);
}

/** A quaternion of any length but 0, as a unit one. */
export function rotation(value: unknown, field: string): number[] {
  return unit(quaternion(value, field), field);
}

/** Two bounds of a volume, in either order. */
export function apart(from: number, to: number, fromField: string, toField: string): void {
  if (finite(from, fromField) !== finite(to, toField)) return;
  throw invalid(`${fromField} and ${toField} are both ${from}, so the volume is empty`);
}

/** `to` may be Infinity. */
export function above(from: number, to: number, fromField: string, toField: string): void {
  if (to === Infinity || finite(to, toField) > from) return;
  throw invalid(`${toField} is ${to}; expected a number above ${fromField}, which is ${from}`);
}

/** Distances from an eye. */
export function distances(near: number, far: number): void {
  above(positive(near, 'near'), far, 'near', 'far');
}

export function rectangle({ left, right, bottom, top }: Rectangle, prefix = ''): Rectangle {
  apart(left, right, `${prefix}left`, `${prefix}right`);
  apart(bottom, top, `${prefix}bottom`, `${prefix}top`);
  return { left, right, bottom, top };
}

/** A full angle of view. */
export function viewAngle(value: unknown, field: string): number {
  const angle = positive(value, field);
  if (angle < Math.PI) return angle;
  throw invalid(`${field} is ${angle}; expected radians, below π`);
}

/** Refuses the name that other libraries give an optional parameter, which would else be ignored unnoticed. */
export function notMisnamed(options: object, wrong: string, right: string): void {
  if (wrong in options && !(right in options)) throw invalid(`${wrong} is not a parameter here; call it ${right}`);
}
