import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import * as camera from '../../src/camera/index.js';
import { createEngine } from '../../src/index.js';
import { expectClose } from '../support/assert.js';
import { apply, dot, forAll, ndc, pixelOf, plus, real, SURVEY, times, triple } from './support.js';

const engine = await createEngine({ backend: 'reference' });
afterAll(() => engine.destroy());

const viewport = { width: 640, height: 480 };
const shape = fc.record({
  left: real(-3, -0.2),
  right: real(0.2, 3),
  bottom: real(-3, -0.2),
  top: real(0.2, 3),
  near: real(0.5, 2),
  far: real(3, 50),
  a: real(-1, 1),
  b: real(-1, 1),
});
const mix = (from, to, share) => from + share * (to - from);
const inWindow = (s, i, j) => [mix(s.left, s.right, i), mix(s.bottom, s.top, j)];
const halves = (s) => ({ halfWidth: s.right, halfHeight: s.top });
const inHalves = (s, i, j) => [mix(-s.right, s.right, i), mix(-s.top, s.top, j)];
/** The point on the line from `eye` through `through`, `share` times as far. */
const toward = (eye, through, share) => eye.map((value, axis) => mix(value, through[axis], share));

function hilton(s, inverseEyeZ, zNear, zFar) {
  const m = camera.viewVolume({ ...halves(s), zNear, zFar, inverseEyeZ, skewX: s.a, skewY: s.b });
  const at = (i, j, k) => {
    const z = mix(zNear, zFar, k);
    return plus([...inHalves(s, i, j).map((value) => value * (1 - inverseEyeZ * z)), 0], [s.a, s.b, 1], z);
  };
  return [m, at];
}

/** Each gives its matrix and, by geometry alone, the point that is a share across, up and along its volume. */
const SYSTEMS = {
  frustum: (s) => [
    camera.frustum(s),
    (i, j, k) => toward([0, 0, 0], [...inWindow(s, i, j), -s.near], mix(1, s.far / s.near, k)),
  ],
  perspective: (s) => [
    camera.perspective({ ...s, fovY: 2 * Math.atan(s.top), aspect: s.right / s.top }),
    (i, j, k) => toward([0, 0, 0], [...inHalves(s, i, j), -1], mix(s.near, s.far, k)),
  ],
  orthographic: (s) => [camera.orthographic(s), (i, j, k) => [...inWindow(s, i, j), -mix(s.near, s.far, k)]],
  oblique: (s) => [
    camera.oblique({ ...s, angle: s.a, depthScale: s.b }),
    (i, j, k) => plus([...inWindow(s, i, j), 0], [s.b * Math.cos(s.a), s.b * Math.sin(s.a), 1], -mix(s.near, s.far, k)),
  ],
  'a view volume': (s) => hilton(s, 0.3, s.near, -s.far),
  'a left-handed view volume': (s) => hilton(s, -0.3, -s.near, s.far),
  'a nearly parallel view volume': (s) => hilton(s, 1e-8, s.near, -s.far),
  'reverse perspective': (s) => hilton(s, -0.5 / s.far, s.near, -s.far),
  offAxis: (s) => [
    camera.offAxis({ ...s, ...halves(s), eye: [s.a, s.b, 4] }),
    (i, j, k) => toward([s.a, s.b, 4], [...inHalves(s, i, j), 0], mix(s.near, s.far, k) / 4),
  ],
  'a wall that is not square': (s) => {
    const on = (i, j) => [-3, mix(s.bottom, s.top, j) + 0.1 * s.a * i, -mix(s.left, s.right, i)];
    const walls = [{ bottomLeft: on(0, 0), bottomRight: on(1, 0), topLeft: on(0, 1), viewport }];
    const [{ matrix }] = camera.caveViews({ ...s, walls, eye: [1, s.a, s.b] });
    return [matrix, (i, j, k) => toward([1, s.a, s.b], on(i, j), mix(s.near, s.far, k) / 4)];
  },
  viewPlane: (s) => {
    const plane = { ...s, vrp: [1, 2, 3], vpn: [0, 5, 0], vup: [0, 1, 1], cop: [s.a, -4, s.b], window: s };
    const { view, projection } = camera.viewPlane(plane);
    const on = ([u, v]) => [1 + u, 2, 3 + v];
    const eye = plus(plane.vrp, plane.cop);
    return [times(projection, view), (i, j, k) => toward(eye, on(inWindow(s, i, j)), mix(s.near, s.far, k) / 4)];
  },
  flightProjection: (s) => [
    camera.flightProjection({ ...s, top: -s.top, bottom: -s.bottom, screenDistance: 4, eyeOffset: s.a, near: -s.near }),
    (i, j, k) =>
      toward([-4, s.a, 0], [0, mix(s.left, s.right, i), -mix(s.bottom, s.top, j)], 1 + mix(-s.near, s.far, k) / 4),
  ],
  'the flight limit': (s) => [
    camera.flightProjection({ ...s, top: -s.top, bottom: -s.bottom, screenDistance: Infinity, eyeOffset: s.a }),
    (i, j, k) => [mix(s.near, s.far, k), mix(s.left, s.right, i), -mix(s.bottom, s.top, j)],
  ],
  orbitView: (s) => {
    const sphere = { center: [5, 5, 1], radius: s.near };
    const orbit = {
      orientation: [0, 0, 0, 1],
      center: [s.a, s.b, 0],
      halfSize: 3,
      viewAngle: 2 * Math.atan(0.5),
      sphere,
    };
    const on = (i, j) => [s.a + mix(-4, 4, i), s.b + mix(-3, 3, j), 0];
    const at = (i, j, k) => toward([s.a, s.b, 6], on(i, j), (5 + mix(-s.near, s.near, k)) / 6);
    return [camera.orbitView(orbit, viewport).matrix, at];
  },
  calibratedView: (s) => [
    camera.calibratedView({ ...s, ...viewport, fx: 500, fy: 400, cx: 300, cy: 250, skew: 9 * s.a }).matrix,
    (i, j, k) => {
      const y = (mix(479.5, -0.5, j) - 250) / 400;
      return toward([0, 0, 0], [(mix(-0.5, 639.5, i) - 300 - 9 * s.a * y) / 500, y, 1], mix(s.near, s.far, k));
    },
  ],
};

const CORNERS = Array.from({ length: 8 }, (_, i) => [i & 1, (i >> 1) & 1, i >> 2]);
const conventions = { reversed: fc.boolean(), openGL: fc.boolean() };

function viewOf(matrix, { reversed, openGL }, more = {}) {
  const directed = reversed ? camera.reverseDepth(matrix) : matrix;
  const projection = openGL ? camera.toOpenGLDepth(directed) : directed;
  return camera.composeView({ projection, depthRange: openGL ? 'minus-one-to-one' : undefined, viewport, ...more });
}

describe.each(Object.entries(SYSTEMS))('%s', (name, system) => {
  test('has its corners on the corners of clip space, and gives them and its planes back', () =>
    forAll(
      { s: shape, ...conventions },
      ({ s, reversed, openGL }) => {
        const [matrix, at] = system(s);
        const view = viewOf(matrix, { reversed, openGL });
        const [corners, planes] = [camera.frustumCorners(view), camera.frustumPlanes(view)];
        CORNERS.forEach(([i, j, k], index) => {
          const point = [...at(i, j, reversed ? 1 - k : k), 1];
          expectClose(ndc(view.matrix, point), [2 * i - 1, 2 * j - 1, openGL ? 2 * k - 1 : k], 1e-10);
          expectClose(corners[index], point, 1e-9);
          expectClose(
            [i, 2 + j, 4 + k].map((side) => dot(planes[side], point)),
            [0, 0, 0],
            1e-9,
          );
        });
        expectClose(
          planes.map((plane) => Math.hypot(...plane.slice(0, 3))),
          [1, 1, 1, 1, 1, 1],
          1e-14,
        );
        expect(Math.min(...planes.map((plane) => dot(plane, [...at(0.5, 0.5, 0.5), 1])))).toBeGreaterThan(0);
      },
      15,
    ));

  test('is undone by unproject and pickRay, far from the origin', () =>
    forAll(
      { s: shape, share: triple(0.01, 0.99), turn: triple(-3, 3), flip: fc.boolean(), ...conventions },
      async (c) => {
        const [matrix, at] = system(c.s);
        const pose = { position: SURVEY, rotation: camera.quaternionFromEuler(c.turn, 'xyz') };
        const inWorld = (k) => apply(camera.worldMatrix(pose), at(c.share[0], c.share[1], k)).slice(0, 3);
        const odd = { ...viewport, x: -7.5, y: 30, minDepth: 0.9, maxDepth: 0.2, origin: 'bottom-left' };
        const view = viewOf(matrix, c, { view: camera.lookFrom(pose), viewport: c.flip ? odd : viewport });
        const [start, point, end] = [0, c.share[2], 1].map(inWorld);
        const { screen } = await engine.project(Float64Array.from(point), view);
        // Four roundings to float32 of the volume's greatest size.
        const length = Math.hypot(...plus(end, start, -1));
        const tolerance = 2 ** -22 * Math.max(length, ...CORNERS.map((corner) => Math.hypot(...at(...corner))));
        expectClose(camera.unproject(screen, view), point, tolerance);

        const widens = apply(matrix, at(0, 0, 1))[3] > 1.01 * apply(matrix, at(0, 0, 0))[3];
        expect(widens).toBe(!/ortho|oblique|parallel|reverse|limit/.test(name));
        const ray = camera.pickRay(screen.subarray(0, 2), view, widens ? {} : { reversedDepth: c.reversed });
        expectClose(ray.origin, start, tolerance);
        // The matrix holds a distant far plane only to its rounding times far / near.
        expectClose(plus(ray.origin, ray.direction, ray.length), end, tolerance + 1e-6);
      },
      25,
    ));
});

test('an infinite far plane has corners and rays at infinity, in every convention', () =>
  forAll({ s: shape, turn: triple(-3, 3), ...conventions }, async ({ s, turn, ...convention }) => {
    const pose = { position: SURVEY, rotation: camera.quaternionFromEuler(turn, 'xyz') };
    const view = viewOf(camera.frustum({ ...s, far: Infinity }), convention, { view: camera.lookFrom(pose) });
    const [world, far] = [camera.worldMatrix(pose), convention.reversed ? 0 : 1];
    expect([...camera.frustumPlanes(view)[4 + far]]).toEqual([0, 0, 0, 1]);
    camera.frustumCorners(view).forEach((corner, index) => {
      const [i, j, k] = CORNERS[index];
      const onNear = [...inWindow(s, i, j), -s.near];
      const expected = k === far ? [...onNear.map((value) => value / Math.hypot(...onNear)), 0] : onNear;
      expectClose(corner, apply(world, expected), k === far ? 1e-13 : 1e-7);
    });
    const ray = camera.pickRay([0, 0], view);
    expect(ray.length).toBe(Infinity);
    expectClose(ray.direction, [...camera.frustumCorners(view)[2 + 4 * far].slice(0, 3)], 1e-13);
    // Depth has long since rounded to 1 here.
    const point = apply(world, [0, 0, -3e7]).slice(0, 3);
    expectClose(camera.unproject((await engine.project(Float64Array.from(point), view)).screen, view), point, 20);
  }));

test('unproject gives NaN for rows that hold no point', () => {
  const view = viewOf(camera.perspective({ fovY: Math.PI / 2, aspect: 1, near: 1, far: Infinity }), {});
  const rows = [NaN, NaN, NaN, -2, 1, 1, Infinity, Infinity, 1, 1, 0.5, 0, 640, 240, 0.5, 2];
  expectClose(camera.unproject(rows, view), [...Array(9).fill(NaN), 2, 0, -2], 1e-14);
  expect(camera.unproject([], view)).toHaveLength(0);
});

test('systems that describe the same camera give the same pixels and depth', () =>
  forAll({ s: shape, eye: triple(-9, 9), yaw: real(-3, 3), pitch: real(-1.5, 1.5) }, ({ s, eye, yaw, pitch }) => {
    const { near, far } = s;
    const rotation = camera.quaternionFromEuler([yaw, pitch, 0], 'yxz');
    const world = camera.worldMatrix({ position: eye, rotation });
    const place = (...point) => apply(world, point).slice(0, 3);
    // A screen of ±2 by ±1.5, at a distance of 3.
    const [fovY, half, target] = [2 * Math.atan(0.5), { halfWidth: 2, halfHeight: 1.5 }, place(0, 0, -3)];
    const window = (scale) => camera.fitWindow({ halfSize: 1.5 * scale, ...viewport });
    const view = camera.lookInDirection({ position: eye, yaw, pitch });
    const toScreen = camera.lookFrom({ position: target, rotation });
    const toFlight = times([0, 1, 0, 0, 0, 0, -1, 0, -1, 0, 0, 0, 0, 0, 0, 1], toScreen);
    const worldToCamera = times([1, 0, 0, 0, 0, -1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1], view);
    const lens = { fovY, aspect: 4 / 3, near, far };
    const flight = { screenDistance: 3, left: -2, right: 2, top: -1.5, bottom: 1.5, near: near - 3, far: far - 3 };
    const plane = { vrp: target, vpn: place(0, 0, -1, 0), vup: [0, 1, 0], cop: place(0, 0, 3, 0), window: window(1) };
    const wall = { bottomLeft: place(-2, -1.5, -3), bottomRight: place(2, -1.5, -3), topLeft: place(-2, 1.5, -3) };
    const sphere = { center: place(0, 0, -(near + far) / 2), radius: (far - near) / 2 };
    const orientation = camera.turntableOrientation({ azimuth: yaw, elevation: -pitch });
    const views = [
      { view: camera.lookAt({ eye, target }), projection: camera.perspective(lens) },
      { view, projection: camera.frustum({ ...window(near / 3), near, far }) },
      {
        view: toScreen,
        projection: camera.viewVolume({ ...half, zNear: 3 - near, zFar: 3 - far, inverseEyeZ: 1 / 3 }),
      },
      { view: toScreen, projection: camera.offAxis({ ...half, eye: [0, 0, 3], near, far }) },
      { view: toFlight, projection: camera.flightProjection(flight) },
      camera.viewPlane({ ...plane, near, far }),
      camera.pointPerspective({ ...lens, eye, target, points: 3 }),
    ].map((parts) => camera.composeView({ ...parts, viewport }));
    views.push(
      ...camera.caveViews({ walls: [{ ...wall, viewport }], eye, near, far }),
      camera.orbitView({ orientation, center: target, halfSize: 1.5, viewAngle: fovY, sphere }, viewport),
      // Half a pixel more, since its viewport starts half a pixel sooner.
      {
        ...camera.calibratedView({ ...viewport, fx: 480, fy: 480, cx: 319.5, cy: 239.5, worldToCamera, near, far }),
        viewport,
      },
    );
    const expected = [320 + 192 * s.a, 240 - 192 * s.b, ((2.5 - near) * far) / (2.5 * (far - near))];
    const point = place(s.a, s.b, -2.5);
    for (const each of views) expectClose([...pixelOf(each, point), ndc(each.matrix, point)[2]], expected, 1e-9);
  }));

test('stereo has no parallax in the screen, and none vertically anywhere', () =>
  forAll({ s: shape, point: triple(-2, 2) }, ({ s, point: [x, y, z] }) => {
    const eyes = camera.stereoViews({ ...s, ...halves(s), eye: [s.a, s.b, 5], separation: 0.3, viewport });
    const parallax = (point) => plus(pixelOf(eyes[1], point), pixelOf(eyes[0], point), -1);
    expectClose(parallax([x, y, 0]), [0, 0], 1e-9);
    expectClose(parallax([x, y, z]), [((0.3 * -z) / (5 - z)) * (320 / s.right), 0], 1e-9);
  }));

test('a point on the edge between two walls lands on the edge of both', () =>
  forAll({ eye: triple(-0.9, 0.9), y: real(-1, 1), beyond: real(1, 9) }, ({ eye, y, beyond }) => {
    const left = { bottomLeft: [-1, -1, 1], bottomRight: [-1, -1, -1], topLeft: [-1, 1, 1], viewport };
    const front = { bottomLeft: [-1, -1, -1], bottomRight: [1, -1, -1], topLeft: [-1, 1, -1], viewport };
    const world = camera.worldMatrix({ position: [3, 0, 0] });
    const views = camera.caveViews({ walls: [left, front], eye, near: 0.05, far: Infinity, world });
    const point = plus(toward(eye, [-1, y, -1], beyond), [-3, 0, 0]);
    expectClose(
      views.flatMap((view) => pixelOf(view, point)),
      [640, 240 - 240 * y, 0, 240 - 240 * y],
      1e-9,
    );
  }));
