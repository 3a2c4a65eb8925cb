// Checks that the cameras share. Each returns a copy of its value, or throws an error that names the parameter.

import { finite, numbers, positive } from '../core/check.js';
import { bad, invalid } from '../core/errors.js';
import { determinant } from './mat4.js';
import type { Rectangle } from './types.js';
import { length } from './vec3.js';

export function vector(value: unknown, field: string): number[] {
  return numbers(value, field, '3: x, y, z', 3);
}

export function matrix(value: unknown, field: string): number[] {
  return numbers(value, field, '16, column-major', 16);
}

/** How far an inverse taken in float32 may leave the last row from 0, 0, 0, 1. */
const LAST_ROW_ROUNDING = 1e-6;

/** Whether the entries at three places are 0 beside the last entry, which may scale the whole matrix. */
function vanish(m: number[], places: number[]): boolean {
  return m[15] > 0 && places.every((at) => Math.abs(m[at]) <= LAST_ROW_ROUNDING * m[15]);
}

const lastRowIsAffine = (m: number[]): boolean => vanish(m, [3, 7, 11]);

/** Whether a matrix is an affine one typed row by row. A planar shadow's may end as one does, but is singular. */
export function looksTransposed(m: number[]): boolean {
  if (lastRowIsAffine(m) || !vanish(m, [12, 13, 14]) || Math.abs(m[15] - 1) > LAST_ROW_ROUNDING) return false;
  const [x, y, z] = [0, 4, 8].map((at) => length(m.slice(at, at + 3)));
  return Math.abs(determinant(m)) > LAST_ROW_ROUNDING * x * y * z;
}

/** What is wrong with a matrix that `looksTransposed`, to follow its name. */
export function transposedProblem(m: number[]): string {
  return `${lastRow(m)}, so it looks transposed; expected 16 numbers column by column, with the translation 13th to 15th`;
}

/** A matrix that may be projective. */
export function untransposed(value: unknown, field: string): number[] {
  const m = matrix(value, field);
  if (looksTransposed(m)) throw bad(field, transposedProblem(m));
  return m;
}

/** An affine matrix. */
export function pose(value: unknown, field: string): number[] {
  const m = untransposed(value, field);
  if (lastRowIsAffine(m)) return m;
  throw bad(field, `${lastRow(m)}; expected an affine matrix, column-major`);
}

function lastRow(m: number[]): string {
  return `has the last row ${[m[3], m[7], m[11], m[15]].join(', ')} and not 0, 0, 0, 1`;
}

export function pixel(value: unknown, field: string): number[] {
  return numbers(value, field, '2: x, y', 2);
}

export function quaternion(value: unknown, field: string): number[] {
  return numbers(value, field, '4: x, y, z, w', 4);
}

/** `what` says how `values` follow from the field, where they are not the field's own. */
export function unit(values: ArrayLike<number>, field: string, what = field): number[] {
  const list = Array.from(values);
  const size = Math.hypot(...list);
  if (size > 0) return list.map((value) => value / size);
  throw invalid(`${what} has length 0, so it has no direction`, field);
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
  throw invalid(`${fromField} and ${toField} are both ${from}, so the volume is empty`, toField);
}

/** `to` may be Infinity. */
export function above(from: number, to: number, fromField: string, toField: string): void {
  if (to === Infinity || finite(to, toField) > from) return;
  throw bad(toField, `is ${to}; expected a number above ${fromField}, which is ${from}`);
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
  throw bad(field, `is ${angle}; expected radians, below π`);
}

/** Refuses the name that other libraries give an optional parameter, which would else be ignored unnoticed. */
export function notMisnamed(options: object, wrong: string, right: string): void {
  if (wrong in options && !(right in options)) throw bad(wrong, `is not a parameter here; call it ${right}`);
}
