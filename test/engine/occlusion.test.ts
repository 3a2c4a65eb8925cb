import { afterAll, expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { createEngine, hiddenPoints } from '../../src/index.js';
import { CAMERA, cloud, inOpenGL, points, SQUARE } from '../support/scenes.js';

const engine = await createEngine({ backend: 'wasm' });
afterAll(() => engine.destroy());

/** In front of a wall 10 away, on it, 0.3 and 1 behind it, and beside it. */
const wall = points([0, 0, -10]);
const probes = points([0, 0, -9], [0, 0, -10], [0, 0, -10.3], [0, 0, -11], [4, 4, -11]);
const through = (matrix, viewport = {}) => ({ matrix, viewport: { ...SQUARE, ...viewport } });

test.each([
  ['perspective', CAMERA, 'least'],
  ["OpenGL's depth", inOpenGL(CAMERA), 'least'],
  ['a matrix at another scale', through(mat4d.multiplyScalar(CAMERA.matrix, 40), { x: -30.5, y: 200 }), 'least'],
  ['reversed depth', through(mat4d.perspectiveReverseZ(1, 1, 0.1)), 'greatest'],
  ['a reversed viewport', through(CAMERA.matrix, { minDepth: 1, maxDepth: 0 }), 'greatest'],
  ['a parallel view', through(mat4d.ortho(-5, 5, -5, 5, 1, 50), { minDepth: 0.5 }), 'least'],
  ['a parallel view with reversed depth', through(mat4d.ortho(-5, 5, -5, 5, 50, 1)), 'greatest'],
  ['reverse perspective', through([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -0.5, 1, 0, 0, 0, 30]), 'least'],
])('the tolerance is a distance behind the nearest point under %s', async (_, view, keep) => {
  const image = await engine.rasterize(wall, view, { pointSize: 3, keep });
  const projected = await engine.project(probes, view);
  const hidden = (tolerance) => [...hiddenPoints(projected, image, view, { tolerance, keep })];
  expect(hidden(undefined)).toEqual([0, 0, 1, 1, 0]);
  expect(hidden(0.29)).toEqual([0, 0, 1, 1, 0]);
  expect(hidden(0.31)).toEqual([0, 0, 0, 1, 0]);
});

test('the points that show are those in the image', async () => {
  const positions = cloud(30_000);
  const projected = await engine.project(positions, CAMERA);
  const image = await engine.rasterize(positions, CAMERA);
  const hidden = hiddenPoints(projected, image, CAMERA);
  const shown = projected.sources.filter((_, i) => !hidden[i]);
  expect(shown.length).toBeLessThan(0.9 * projected.count);
  expect(shown).toEqual(image.sources.filter((source) => source !== 0xffffffff).sort());
});

test('bad arguments are named', async () => {
  const projected = await engine.project(probes, CAMERA);
  const image = await engine.rasterize(wall, CAMERA);
  expect(() => hiddenPoints(image, image, CAMERA)).toThrow('points.screen is undefined');
  expect(() => hiddenPoints(projected, image, through(CAMERA.matrix, { width: 50 }))).toThrow('50 × 100');
  expect(() => hiddenPoints(projected, image, CAMERA, { tolerance: -1 })).toThrow('tolerance is -1');
});
