// Worked examples of each system, and small inputs that other libraries get wrong.
import { expect, test } from 'vitest';
import * as camera from '../../src/camera/index.js';
import { expectClose } from '../support/assert.js';
import { describeEngines, ENGINES } from '../support/engines.js';
import { apply, degrees, dot, IDENTITY, ndc, pixelOf, times } from './support.js';

const C = { fovY: degrees(90), aspect: 1, near: 1, far: 100 };
const viewport = { width: 100, height: 100 };
const viewOf = (projection, more = {}) => camera.composeView({ projection, viewport, ...more });

describeEngines(
  'cameras',
  (context) => {
    const project = (points, view) => context.engine.project(Float64Array.from(points), view);

    test('the starship, as points and as six lines', async () => {
      const positions = Float32Array.of(0, 0, -2, 1, 0, 1, 0, 1, 1, -1, 0, 1);
      const view = camera.composeView({
        world: camera.worldMatrix({ position: [3, -1, -5], rotation: { yaw: degrees(120), pitch: degrees(45) } }),
        view: camera.lookInDirection({ position: [0, 3, 0], yaw: degrees(-45), pitch: degrees(-30) }),
        projection: camera.toOpenGLDepth(camera.perspective({ fovY: degrees(90), aspect: 1.25, near: 0.5, far: 9.5 })),
        depthRange: 'minus-one-to-one',
        viewport: { width: 959, height: 539, origin: 'bottom-left' },
      });
      const clip = [
        [-1.42419, -0.09394, 4.50984, 5.00886],
        [-1.7577, -0.77713, 7.90909, 8.06818],
        [-0.83855, 0.04734, 7.92444, 8.08199],
        [-0.21222, -1.03595, 7.41099, 7.6199],
      ];
      const pixels = [
        [343.162, 264.445],
        [375.038, 243.542],
        [429.749, 271.079],
        [466.146, 232.861],
      ];
      const xy = ({ screen }) => screen.filter((_, at) => at % 4 < 2);
      expectClose((await context.engine.transform(positions, view, { space: 'clip' })).positions, clip.flat(), 1e-5);
      expectClose(xy(await context.engine.project(positions, view)), pixels.flat(), 1e-3);
      const ends = [0, 1, 0, 2, 0, 3, 1, 2, 2, 3, 3, 1];
      const lines = await context.engine.clipLines({ positions, indices: Uint16Array.from(ends) }, view);
      expect([...lines.sources]).toEqual([0, 1, 2, 3, 4, 5]);
      expectClose(
        xy(lines),
        ends.flatMap((i) => pixels[i]),
        1e-3,
      );
    });

    test('nothing behind the eye is visible, and a segment that passes it is cut', async () => {
      const view = viewOf(camera.perspective(C));
      const { sources, screen } = await project([1, 1, 2, 0.5, 0.5, 0, 1, 1, -2], view);
      expect([...sources]).toEqual([2]);
      expectClose(screen.subarray(0, 2), [75, 25], 1e-4);
      const cut = await context.engine.clipLines(Float32Array.of(0.5, 0, -2, 0.5, 0, 2), view);
      expectClose(
        [0, 1, 4, 5].map((at) => cut.screen[at]),
        [62.5, 50, 75, 50],
        1e-4,
      );
      expectClose(cut.weights, [1, 0, 0.75, 0.25], 1e-6);
    });

    test('the near plane is at 1 in either depth range', async () => {
      const projection = camera.perspective(C);
      for (const view of [
        viewOf(projection),
        viewOf(camera.toOpenGLDepth(projection), { depthRange: 'minus-one-to-one' }),
      ]) {
        expect([...(await project([0, 0, -0.75, 0, 0, -1.5], view)).sources]).toEqual([1]);
        expectClose(camera.frustumPlanes(view)[4], [0, 0, -1, -1], 1e-14);
      }
    });

    test('an infinite far plane', async () => {
      const infinite = camera.perspective({ ...C, far: Infinity });
      const [plain, reversed] = [viewOf(infinite), viewOf(camera.reverseDepth(infinite))];
      expectClose([(await project([0, 0, -1e6], plain)).screen[2]], [0.999999], 2e-7);
      expectClose([(await project([0, 0, -1e6], reversed)).screen[2]], [1e-6], 1e-12);
      expect(
        camera
          .frustumPlanes(plain)
          .slice(4)
          .flatMap((plane) => [...plane]),
      ).toEqual([0, 0, -1, -1, 0, 0, 0, 1]);
      expect(
        camera
          .frustumPlanes(reversed)
          .slice(4)
          .flatMap((plane) => [...plane]),
      ).toEqual([0, 0, 0, 1, 0, 0, -1, -1]);
    });

    test('survey coordinates stay 0.25 apart, there and back', async () => {
      const points = [500000, 5400000.1, 100, 500000, 5400000.35, 100];
      const above = camera.lookAt({ eye: [500000, 5400000, 150], target: [500000, 5400000, 100], up: [0, 0, 1] });
      const view = viewOf(camera.perspective(C), { view: above });
      const { screen } = await project(points, view);
      expectClose([screen[1] - screen[5]], [0.25], 1e-4);
      expectClose(camera.unproject(screen, view), points, 2e-5);
    });

    test('a lens that folds back', async () => {
      const lens = { model: 'brown-conrady', coefficients: [-0.3, 0, 0, 0] };
      const view = camera.calibratedView({ width: 640, height: 480, fx: 500, fy: 500, cx: 320, cy: 240, lens });
      const { sources, screen } = await project([1.8, 0, 1, 0.2, 0, 1], view);
      expect([...sources]).toEqual([1]);
      expectClose([screen[0]], [418.8], 1e-3);
    });

    test('half a pixel', async () => {
      const view = camera.calibratedView({ width: 200, height: 100, fx: 80, fy: 80, cx: 99.5, cy: 49.5 });
      expectClose(ndc(view.matrix, [0, 0, 4]), [0, 0, 1 - 0.1 / 4], 1e-15);
      expectClose((await project([0, 0, 4], view)).screen, [99.5, 49.5, 0.975, 4], 1e-5);
    });

    test('a 3 × 4 camera', async () => {
      const projection = [
        [700, 0, 600, 42],
        [0, 700, 180, 0],
        [0, 0, 1, 0],
      ];
      const { screen } = await project([1, 0, 5], camera.calibratedView({ width: 1200, height: 370, projection }));
      expectClose(screen, [748.4, 180, 0.98, 5], 1e-3);
    });

    test('neither eye spills into the other half of a split screen', async () => {
      const screen = { screenDistance: 24, left: -10, right: 6, top: -5, bottom: 4, near: -8, far: 24 };
      const views = camera.splitScreen(camera.flightStereoViews({ ...screen, separation: 2.5, viewport }));
      const [left, right] = await context.engine.clipLines(Float32Array.of(12, -99, 0, 12, 99, 0), views);
      expectClose([left.screen[0], left.screen[4], right.screen[0], right.screen[4]], [0, 50, 50, 100], 1e-4);
    });
  },
  ENGINES.slice(0, 3),
);

test('looking straight down, and looking nowhere', () => {
  const view = camera.lookAt({ eye: [0, 10, 0], target: [0, 0, 0], up: [0, 1, 0] });
  expectClose(view, [1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, -10, 1], 0);
  expectClose(camera.lookAt({ eye: [1, 2, 3], target: [1, 2, 3] }), [...IDENTITY.slice(0, 12), -1, -2, -3, 1], 0);
});

test('the resize rule', () => {
  expect(camera.fitWindow({ halfSize: 2, width: 300, height: 100 })).toEqual({
    left: -6,
    right: 6,
    bottom: -2,
    top: 2,
  });
  expect(camera.fitWindow({ halfSize: 2, width: 100, height: 200 })).toEqual({
    left: -2,
    right: 2,
    bottom: -4,
    top: 4,
  });
});

test('the matrix stack', () => {
  const stack = new camera.MatrixStack().translate([1, 2, 3]).push().rotate([5, 5, 5], degrees(120)).scale([2, 1, 1]);
  expectClose(apply(stack.matrix, [1, 0, 0]), [1, 4, 3, 1], 1e-14);
  stack.matrix.fill(0);
  expectClose(apply(stack.push().loadIdentity().scale(3).matrix, [1, 1, 0]), [3, 3, 0, 1], 0);
  expectClose(apply(stack.pop().pop().matrix, [1, 0, 0]), [2, 2, 3, 1], 0);
  expect(() => stack.pop()).toThrow('the matrix stack is empty');
  expectClose(apply(stack.matrix, [1, 0, 0]), [2, 2, 3, 1], 0);
});

test.each([1, 0.5])('an oblique view with a depth scale of %s', (k) => {
  const m = camera.oblique({
    left: -1,
    right: 1,
    bottom: -1,
    top: 1,
    near: 0,
    far: 4,
    angle: degrees(30),
    depthScale: k,
  });
  expectClose(ndc(m, [0.1, 0.2, -2]), [0.1 + k * Math.sqrt(3), 0.2 + k, 0.5], 1e-15);
});

test('quaternions from an axis and an angle', () => {
  expectClose(camera.quaternionFromAxisAngle([0.866, 0.5, 0], degrees(90)), [0.612, 0.354, 0, Math.SQRT1_2], 5e-4);
  expectClose(camera.quaternionFromAxisAngle([-1, 0, 0], degrees(30)), [-0.259, 0, 0, 0.966], 5e-4);
  expectClose(camera.quaternionFromAxisAngle([0, 7, 0], degrees(6)), [0, 0.0523, 0, 0.9986], 5e-5);
});

test.each([
  [0, [0.625, 0.26667, 0.5]],
  [0.2, [0.52083, 0.22222, 0.66667]],
  [-0.2, [0.78125, 0.33333, 0.25]],
])('the view volume at an inverseEyeZ of %s', (inverseEyeZ, expected) => {
  const m = camera.viewVolume({
    halfWidth: 2,
    halfHeight: 1.5,
    zNear: 1,
    zFar: -3,
    skewX: 0.25,
    skewY: -0.1,
    inverseEyeZ,
  });
  expectClose(ndc(m, [1, 0.5, -1]), expected, 1e-5);
  expect(apply(m, [1, 0.5, -1])[3]).toBe(1 + inverseEyeZ);
});

const plane = { vrp: [1, 2, 3], vpn: [0, 0, -2], vup: [0, 3, 1], cop: [1, 0, 5], near: 1, far: 20 };
const window = { left: -1, right: 1, bottom: -1, top: 1 };

test('the view plane', () => {
  const { view, projection } = camera.viewPlane({ ...plane, window });
  expectClose(apply(view, [3, 4, -2]), [1, 2, 10, 1], 1e-14);
  expectClose(ndc(times(projection, view), [3, 4, -2]).slice(0, 2), [1.5, 1], 1e-14);
  expectClose(apply(camera.zShear([1, -2, 4]), [2, -4, 8]), [0, 0, 8, 1], 0);
});

const flight = { screenDistance: 24, left: -10, right: 6, top: -5, bottom: 4, near: -8, far: 24 };

test.each([
  [-1.25, 0.36458],
  [0, 0.41667],
  [1.25, 0.46875],
])('flight simulation with the eye at %s', (e, x) => {
  const m = camera.toOpenGLDepth(camera.flightProjection({ ...flight, eyeOffset: e }));
  expectClose(ndc(m, [12, 2, -1]), [x, 0.03704, 0.66667], 1e-5);
  const [d, Mlr, Blr, Mtb, Btb, Mnf, Bnf] = [24, 2 / 16, 4 / 16, 2 / 9, 1 / 9, -48, 2];
  const columns = [
    Mlr * e + Blr,
    -Btb,
    Bnf,
    1,
    d * Mlr,
    0,
    0,
    0,
    0,
    -d * Mtb,
    0,
    0,
    d * Blr,
    -d * Btb,
    d * Bnf + Mnf,
    d,
  ];
  expectClose(m, columns, 1e-13);
  const pair = camera.flightStereoViews({ ...flight, separation: 2 * Math.abs(e), viewport });
  expectClose([pixelOf(pair[e < 0 ? 0 : 1], [12, 2, -1])[0]], [50 + 50 * x], 1e-3);
});

test('flight simulation: zoom, the orthographic limit, attitude and a point of interest', () => {
  const zoomed = camera.toOpenGLDepth(camera.flightProjection({ ...flight, zoom: 2 }));
  const halved = camera.flightProjection({ ...flight, left: -5, right: 3, top: -2.5, bottom: 2 });
  expectClose(ndc(zoomed, [12, 2, -1]), [...ndc(halved, [12, 2, -1]).slice(0, 2), 2 / 3], 1e-14);
  const limit = camera.toOpenGLDepth(camera.flightProjection({ ...flight, screenDistance: Infinity, eyeOffset: 1 }));
  expectClose(
    [2, 6, 10, 14].map((at) => limit[at]),
    [2 / 32, 0, 0, 16 / -32],
    1e-15,
  );
  const distant = camera.toOpenGLDepth(camera.flightProjection({ ...flight, screenDistance: 1e9, eyeOffset: 1 }));
  expectClose(ndc(distant, [12, 2, -1]), ndc(limit, [12, 2, -1]), 1e-7);
  const nose = apply(camera.flightAttitude({ yaw: degrees(90), pitch: degrees(30), roll: 1 }), [1, 0, 0]);
  expectClose(nose, [0, Math.sqrt(3) / 2, -0.5, 1], 1e-15);
  expectClose(apply(camera.pointOfInterest({ point: [1, 2, 3], magnification: 4 }), [2, 2, 3]), [4, 0, 0, 1], 0);
});

test.each([
  { screenDistance: 24, near: -8, far: 24 },
  { screenDistance: 10, near: -5, far: Infinity },
  { screenDistance: Infinity, near: -3, far: 3 },
])('any two of %o give the third, with the screen at mid depth', (all) => {
  for (const name of Object.keys(all)) {
    const solved = camera.balanceFlightDepth({ ...all, [name]: undefined });
    expectClose([solved[name]], [all[name]], 1e-13);
    expectClose([ndc(camera.flightProjection({ ...flight, ...solved }), [0, 0, 0])[2]], [0.5], 1e-14);
  }
});

test.each([
  ['y', { front: [0, 0, 1], back: [0, 0, -1], right: [1, 0, 0], left: [-1, 0, 0], top: [0, 1, 0], bottom: [0, -1, 0] }],
  ['z', { front: [0, -1, 0], back: [0, 1, 0], right: [1, 0, 0], left: [-1, 0, 0], top: [0, 0, 1], bottom: [0, 0, -1] }],
])('sides and axonometric views with %s up', (up, eyes) => {
  for (const [side, eye] of Object.entries(eyes)) {
    const view = camera.lookFrom({ position: eye, rotation: camera.sideOrientation({ side, up }) });
    expectClose(view, [...camera.lookAt({ eye, target: [0, 0, 0], up: eyes.top })], 1e-15);
  }
  for (const ratios of [undefined, [1, 1, 0.5], [0.9, 1, 0.6], [3, 4, 5]]) {
    const view = camera.lookFrom({ rotation: camera.axonometricOrientation({ ratios, up }) });
    const lengths = [0, 4, 8].map((at) => Math.hypot(view[at], view[at + 1]));
    const wanted = ratios ?? [1, 1, 1];
    expectClose(
      lengths,
      wanted.map((ratio) => ratio * Math.sqrt(2 / dot(wanted, wanted))),
      1e-14,
    );
    expectClose([apply(view, eyes.top)[0]], [0], 1e-15);
    for (const side of ['front', 'right', 'top']) expect(apply(view, eyes[side])[2]).toBeGreaterThan(-1e-15);
  }
});

test.each([1, 2, 3])('%s-point perspective has that many vanishing points, and the target in the middle', (points) => {
  const { view, projection } = camera.pointPerspective({ ...C, points, eye: [3, 4, 9], target: [1, 1, 1] });
  const m = times(projection, view);
  const converging = [3, 7, 11].map((at) => Math.abs(m[at]) > 1e-12);
  expect(converging).toEqual([points > 1, points > 2, true]);
  expectClose(ndc(m, [1, 1, 1]).slice(0, 2), [0, 0], 1e-14);
});
