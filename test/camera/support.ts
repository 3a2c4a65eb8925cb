import fc from 'fast-check';
import { expect } from 'vitest';
import { ClipspaceError } from '../../src/index.js';

export const degrees = (angle) => (angle * Math.PI) / 180;
export const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
export const SURVEY = [500000.25, 5400000.5, 310];

export const plus = (a, b, scale = 1) => Array.from(a, (value, i) => value + scale * b[i]);
export const dot = (a, b) => Array.from(a).reduce((sum, value, i) => sum + value * b[i], 0);
export const apply = (m, [x, y, z, w = 1]) =>
  [0, 1, 2, 3].map((row) => m[row] * x + m[4 + row] * y + m[8 + row] * z + m[12 + row] * w);
export const times = (...matrices) =>
  matrices.reduce((a, b) => [0, 4, 8, 12].flatMap((column) => apply(a, b.slice(column, column + 4))));

export function ndc(m, point) {
  const [x, y, z, w] = apply(m, point);
  return [x / w, y / w, z / w];
}

/** By plain arithmetic, for a view with no lens and its origin at the top left. */
export function pixelOf({ matrix, viewport: { x = 0, y = 0, width, height } }, point) {
  const [across, up] = ndc(matrix, point);
  return [x + ((1 + across) * width) / 2, y + ((1 - up) * height) / 2];
}

/** The textbook rotation about axis 0, 1 or 2. */
export function about(axis, angle) {
  const [m, i, j] = [[...IDENTITY], (axis + 1) % 3, (axis + 2) % 3];
  m[5 * i] = m[5 * j] = Math.cos(angle);
  m[4 * i + j] = Math.sin(angle);
  m[4 * j + i] = -Math.sin(angle);
  return m;
}
export const translation = (offset) => [...IDENTITY.slice(0, 12), ...offset, 1];

/** Evenly spread, where `fc.double` would crowd around 0. */
export const real = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((i) => min + ((max - min) * i) / 1e6);
export const triple = (min, max) => fc.tuple(real(min, max), real(min, max), real(min, max));
export const forAll = (fields, check, numRuns = 50) =>
  fc.assert(
    fc.asyncProperty(fc.record(fields), async (values) => void (await check(values))),
    { seed: 5, numRuns },
  );

export function expectRefusal(call, message) {
  expect(call).toThrow(ClipspaceError);
  expect(call).toThrow(message);
  // A name such as view.matrix or walls[1], never a phrase.
  expect(call).toThrow(expect.objectContaining({ field: expect.stringMatching(/^[\w.[\]]+$/) }));
}
