import { Frustum, Matrix4, Vector3, WebGPUCoordinateSystem } from 'three';
import { expect, test } from 'vitest';
import { randomCloud, terrain } from '../../bench/scenes.js';
import { checkPoints } from '../../bench/validate.js';
import { validator } from '../../bench/validator.js';

const view = { matrix: new Matrix4().elements, viewport: { width: 100, height: 50 } };
const positions = Float32Array.of(0, 0, 0.5, 2, 0, 0.5, 0.5, 0.5, 0.25, 1, 0, 0.5);
const rows = { 0: [50, 25, 0.5, 1], 1: [150, 25, 0.5, 1], 2: [75, 12.5, 0.25, 1], 3: [100, 25, 0.5, 1] };
const result = (...sources: (keyof typeof rows)[]) => ({
  count: sources.length,
  sources: Uint32Array.from(sources),
  screen: Float32Array.from(sources.flatMap((source) => rows[source])),
});

test('a point on a plane may be kept or dropped', () => {
  expect(checkPoints(positions, view, result(0, 2, 3))).toBe(3);
  expect(checkPoints(positions, view, result(0, 2))).toBe(2);
});

test('missing, extra and misordered points fail', () => {
  for (const wrong of [result(0), result(0, 1, 2), result(2, 0), result(0, 2, 1)]) {
    expect(() => checkPoints(positions, view, wrong)).toThrow();
  }
});

test.each([0, 1, 2, 3])('an error or a NaN in float %i fails', (float) => {
  for (const error of [0.02, Number.NaN]) {
    const wrong = result(0, 2);
    wrong.screen[4 + float] += error;
    expect(() => checkPoints(positions, view, wrong)).toThrow('point 2 is at');
  }
});

test('a result that was not written again fails', () => {
  const stale = result(0, 2);
  checkPoints(positions, view, stale);
  expect(() => checkPoints(positions, view, stale)).toThrow();
});

test('after a valid result, its like passes, and a stale or changed one does not', () => {
  const validate = validator('project', { positions, view, count: 4 });
  const [first, again, changed] = [result(0, 2), result(0, 2), result(0, 2)];
  changed.screen[5] += 0.02;
  expect([validate(first), validate(again)]).toEqual([2, 2]);
  expect(() => validate(again)).toThrow();
  expect(() => validate(changed)).toThrow('point 2 is at');
});

test('a transform fails by a wrong row or a wrong outcode', () => {
  const check = (outcodes, ...sources) =>
    validator('transform', { positions, view, count: 4 })({
      count: 4,
      positions: result(...sources).screen,
      outcodes: Uint16Array.from(outcodes),
    });
  expect(check([0, 2, 0, 0], 0, 1, 2, 3)).toBe(3);
  expect(() => check([0, 2, 0, 0], 0, 1, 0, 3)).toThrow('point 2 is at');
  expect(() => check([0, 2, 2, 0], 0, 1, 2, 3)).toThrow('point 2 is visible');
  expect(() => check([0, 0, 0, 0], 0, 1, 2, 3)).toThrow();
});

test.each([
  ['random, 1%', randomCloud(50_000, 0.01), 0.01],
  ['random, a third', randomCloud(50_000), 1 / 3],
  ['random, all', randomCloud(50_000, 1), 1],
  ['terrain, patch', terrain(256).patch, 0.01],
  ['terrain, all', terrain(256).all, 1],
])("three.js's frustum sees the stated share: %s", (_, scene, share) => {
  const frustum = new Frustum().setFromProjectionMatrix(
    new Matrix4().fromArray(scene.view.matrix),
    WebGPUCoordinateSystem,
  );
  let seen = 0;
  for (let i = 0; i < scene.count; i++) seen += +frustum.containsPoint(new Vector3().fromArray(scene.positions, 3 * i));
  expect(Math.abs(seen / scene.count / share - 1)).toBeLessThanOrEqual(share === 1 ? 0 : 0.1);
});
