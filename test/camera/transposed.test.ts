import { test } from 'vitest';
import * as camera from '../../src/camera/index.js';
import { expectClose } from '../support/assert.js';
import { about, expectRefusal, IDENTITY, pixelOf, times, translation } from './support.js';

const K = { width: 640, height: 480, fx: 500, fy: 500, cx: 320, cy: 240 };
const viewport = { width: 100, height: 100 };
const projection = camera.perspective({ fovY: Math.PI / 2, aspect: 1, near: 1, far: 100 });
const transpose = (m) => m.map((_, i) => m[4 * (i % 4) + (i >> 2)]);
const screen = { halfWidth: 1, halfHeight: 1, eye: [0, 0, 1], near: 1, far: 9, separation: 0.1, viewport };

test.each([
  ['worldToCamera', (m) => camera.calibratedView({ ...K, worldToCamera: m })],
  ['view', (m) => camera.composeView({ projection, view: m, viewport })],
  ['world', (m) => camera.composeView({ projection, world: m, viewport })],
  ['view', (m) => camera.stereoViews({ ...screen, view: m })],
  ['matrix', (m) => camera.quaternionFromMatrix(m)],
])('%s is refused when typed row by row (%#)', (field, call) => {
  for (const pose of [
    translation([1, 0, 2]),
    times(translation([5e5, 5e6, 0]), about(0, 1)),
    translation([0, 1e-3, 0]),
  ]) {
    call(pose);
    expectRefusal(() => call(transpose(pose)), new RegExp(`^${field} has the last row .* so it looks transposed`));
  }
});

test('a pose may be rounded or scaled as a whole, but must be affine', () => {
  const pose = translation([1, 0, 2]);
  for (const worldToCamera of [pose, pose.with(3, 1e-9).with(15, 0.9999999), pose.map((value) => 2 * value)]) {
    expectClose(pixelOf(camera.calibratedView({ ...K, worldToCamera }), [1, 0, 5]), [320 + 1000 / 7, 240], 1e-9);
  }
  for (const worldToCamera of [pose.with(15, 0), pose.with(11, 0.5)]) {
    expectRefusal(() => camera.calibratedView({ ...K, worldToCamera }), 'expected an affine matrix');
  }
});

test('projective matrices that are meant still compose', () => {
  // The shadow on y = 0 of a light at (0, 1, 0) ends in 0, 0, 0, 1 as a transposed pose does.
  const shadow = [1, 0, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 1];
  expectClose(pixelOf(camera.composeView({ projection, world: shadow, viewport }), [1, 0.5, -2]), [75, 50], 1e-9);
  const textbook = IDENTITY.with(11, -0.5);
  const view = camera.composeView({ projection: IDENTITY, view: textbook, viewport });
  expectClose(pixelOf(view, [1, 0, -2]), [75, 50], 1e-9);
});
