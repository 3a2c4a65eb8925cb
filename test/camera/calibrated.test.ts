import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import * as camera from '../../src/camera/index.js';
import { createEngine } from '../../src/index.js';
import { expectClose } from '../support/assert.js';
import { apply, dot, forAll, pixelOf, plus, real, SURVEY, times, triple } from './support.js';

const engine = await createEngine({ backend: 'reference' });
afterAll(() => engine.destroy());

const size = { width: 1280, height: 720 };
const intrinsics = { fx: 500, fy: 520, cx: 630, cy: 350 };
const barrel = { model: 'brown-conrady', coefficients: [-0.3, 0, 0, 0] };

test('a 3 × 4 matrix of any scale and sign is the camera that it was made from', () =>
  forAll(
    { turn: triple(-3, 3), point: triple(1, 9), skew: real(-30, 30), scale: fc.constantFrom(1, 1e-4, 37, -1, -250) },
    ({ turn, point, skew, scale }) => {
      const pose = { position: [4, 5, 6], rotation: camera.quaternionFromEuler(turn, 'xyz') };
      const rowsOf = (s) => {
        const m = times([500, 0, 0, 0, s, 520, 0, 0, 630, 350, 1, 0, 0, 0, 0, 1], camera.lookFrom(pose));
        return [0, 1, 2].map((row) => [0, 4, 8, 12].map((column) => scale * m[column + row]));
      };
      const view = camera.calibratedView({ ...size, projection: rowsOf(skew) });
      const inWorld = apply(camera.worldMatrix(pose), point);
      const [x, y, z] = point;
      expectClose(pixelOf(view, inWorld), [630 + (500 * x + skew * y) / z, 350 + (520 * y) / z], 1e-8);
      expectClose([apply(view.matrix, inWorld)[3]], [z], 1e-12);
      const direct = camera.calibratedView({ ...size, ...intrinsics, skew, worldToCamera: camera.lookFrom(pose) });
      expectClose(view.matrix, [...direct.matrix], 1e-12);
      const { lens } = camera.calibratedView({ ...size, projection: rowsOf(0), lens: barrel });
      expectClose([lens.fx, lens.fy, lens.cx, lens.cy], Object.values(intrinsics), 1e-9);
    },
  ));

test.each([
  ['barrel that folds back', 1.05, barrel],
  ['pincushion', 1.5, { model: 'brown-conrady', coefficients: [0.9, 0.4, 0.01, -0.02, 0.1] }],
  ['rational', 1, { model: 'brown-conrady', coefficients: [0.53, -2.65, 5e-4, -2e-4, 1.57, 0.41, -2.45, 1.47] }],
  ['fisheye to 89°', 57, { model: 'fisheye', coefficients: [-0.013, 0.021, -0.012, 0.002] }],
  ['fisheye that folds back', 2.2, { model: 'fisheye', coefficients: [-0.25, 0, 0, 0] }],
])('unproject and pickRay undo a lens: %s', (_, widest, lens) =>
  forAll({ radius: real(0, widest), angle: real(0, 7), z: real(1, 40) }, async ({ radius, angle, z }) => {
    const pose = { position: SURVEY, rotation: { yaw: 1, pitch: 2 } };
    const view = camera.calibratedView({ ...size, ...intrinsics, lens, worldToCamera: camera.lookFrom(pose) });
    const local = [z * radius * Math.cos(angle), z * radius * Math.sin(angle), z];
    const point = apply(camera.worldMatrix(pose), local).slice(0, 3);
    const { positions } = await engine.transform(Float64Array.from(point), view);
    const back = camera.unproject(positions, view);
    // Near the rim a lens flattens, and a pixel's rounding is a long way; on screen it is still a rounding.
    expectClose((await engine.transform(back, view)).positions, [...positions], 2 ** -22 * Math.hypot(...positions));
    expectClose(back, point, (radius < 0.8 ? 1e-6 : 1e-4) * Math.hypot(...local));
    const ray = camera.pickRay(positions.subarray(0, 2), view);
    const offset = plus(back, ray.origin, -1);
    expectClose(plus(ray.origin, ray.direction, Math.sqrt(dot(offset, offset))), [...back], 1e-5);
  }),
);

test('a pixel beyond the rim of a lens has no point and no ray', () => {
  const view = camera.calibratedView({ ...size, ...intrinsics, lens: barrel });
  // r − 0.3r³ is greatest at r² = 1/0.9.
  const rim = 630 + (500 * 2) / (3 * Math.sqrt(0.9));
  expectClose(
    camera.unproject([rim, 350, 0.9, 1, rim + 0.1, 350, 0.9, 1], view),
    [1 / Math.sqrt(0.9), 0, 1, NaN, NaN, NaN],
    1e-5,
  );
  expect(camera.pickRay([0, 0], view)).toBeNull();
});

test.each([false, true])('a split screen carries a lens along, with keepAspect %s', async (keepAspect) => {
  const view = camera.calibratedView({ ...size, ...intrinsics, lens: barrel });
  const views = [view, ...camera.splitScreen([view, view], { keepAspect })];
  const [whole, left, right] = await engine.project(Float64Array.of(0.6, -0.4, 1), views);
  const [x, y] = [(whole.screen[0] - 0.5) / 2, keepAspect ? (whole.screen[1] + 359.5) / 2 : whole.screen[1]];
  expectClose([...left.screen.slice(0, 2), ...right.screen.slice(0, 2)], [x, y, x + 640, y], 2e-4);
});
