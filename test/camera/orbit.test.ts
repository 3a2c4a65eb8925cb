import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as camera from '../../src/camera/index.js';
import { expectClose } from '../support/assert.js';
import { apply, dot, forAll, ndc, pixelOf, plus, real, SURVEY, triple } from './support.js';

const box = { min: plus(SURVEY, [-30, -20, -10]), max: plus(SURVEY, [30, 20, 10]) };
const corners = Array.from({ length: 8 }, (_, i) =>
  [0, 1, 2].map((axis) => ((i >> axis) & 1 ? box.max : box.min)[axis]),
);
const setting = {
  orbit: fc
    .tuple(real(-3, 3), real(-1.5, 1.5), fc.constantFrom(0, 0.1, 0.8, 2))
    .map(([azimuth, elevation, viewAngle]) => {
      const orientation = camera.turntableOrientation({ azimuth, elevation, up: 'z' });
      return Object.freeze(camera.frameOrbit({ ...box, orientation, viewAngle }));
    }),
  viewport: fc.record({ width: real(200, 900), height: real(200, 900), x: real(-50, 50), y: real(-50, 50) }),
  point: triple(-9, 9).map((offset) => plus(SURVEY, offset)),
};
const seen = (orbit, viewport, point) => pixelOf(camera.orbitView(orbit, viewport), point);
const PIXEL = 1e-6;

test('a framed box is visible from every side, and a fitted one fills the viewport', () =>
  forAll(setting, ({ orbit, viewport }) => {
    expect(JSON.parse(JSON.stringify(orbit)).sphere).toEqual(orbit.sphere);
    const fitted = camera.fitOrbit(orbit, { positions: [...corners.flat(), NaN, 0, 0], viewport, fill: 0.8 });
    const [loose, tight] = [orbit, fitted].map((each) => {
      const rows = corners.map((corner) => ndc(camera.orbitView(each, viewport).matrix, corner));
      expect(rows.every(([, , z]) => z > 0 && z < 1)).toBe(true);
      return Math.max(...rows.flatMap(([x, y]) => [Math.abs(x), Math.abs(y)]));
    });
    expect(loose).toBeLessThan(1);
    expect(tight).toBeLessThan(0.8 + 1e-8);
    // A wide angle would have to come among the corners to be filled.
    if (orbit.viewAngle < 0.5) expect(tight).toBeGreaterThan(0.8 - 1e-8);
  }));

test.each([0, 1e-6, 1e7])('a box of side %s is framed, with a corner pointing at the eye', (side) => {
  const viewport = { width: 100, height: 100 };
  const max = [side, side, side];
  const orbit = camera.frameOrbit({ min: [0, 0, 0], max, orientation: camera.axonometricOrientation() });
  for (const each of [
    orbit,
    ...[[], max, [0, 0, 0, ...max]].map((positions) => camera.fitOrbit(orbit, { positions, viewport })),
  ]) {
    const planes = camera.frustumPlanes(camera.orbitView(each, viewport));
    expect(Math.min(...planes.map((plane) => dot(plane, [...max, 1])))).toBeGreaterThan(0);
  }
});

test.each([
  ['outside the sphere', { center: [7, 8, -5], radius: 4 }, [11, 19]],
  ['inside it', { center: [0, 0, 0], radius: 990 }, [0.5, 1000]],
  ['inside a small one', { center: [0, 0, 10], radius: 0.1 }, [1e-4, 0.1]],
  ['past it', { center: [0, 0, 20], radius: 1 }, [1e-4, 2e-4]],
])('the near and far distances with the eye %s', (_, sphere, expected) => {
  const orbit = { orientation: [0, 0, 0, 1], center: [0, 0, 0], halfSize: 10, viewAngle: Math.PI / 2, sphere };
  const found = camera.frustumCorners(camera.orbitView(orbit, { width: 3, height: 5 }));
  expectClose([10 - found[0][2], 10 - found[4][2]], expected, 1e-9);
});

test('pan keeps the grabbed point under the pointer', () =>
  forAll({ ...setting, move: triple(-200, 200) }, ({ orbit, viewport, point, move }) => {
    for (const grabbed of [point, undefined]) {
      const from = seen(orbit, viewport, grabbed ?? orbit.center);
      const to = plus(from, move);
      const panned = camera.panOrbit(orbit, { viewport, from, to, grabbed });
      expectClose(seen(panned, viewport, grabbed ?? orbit.center), to, PIXEL);
      const flip = ([x, y]) => [x, 2 * viewport.y + viewport.height - y];
      const upward = { viewport: { ...viewport, origin: 'bottom-left' }, from: flip(from), to: flip(to), grabbed };
      expectClose(camera.panOrbit(orbit, upward).center, panned.center, 1e-8);
    }
  }));

test('zoom keeps a point, or what is under the pointer, in its place', () =>
  forAll({ ...setting, factor: real(0.2, 2) }, ({ orbit, viewport, point, factor }) => {
    const pointer = seen(orbit, viewport, point);
    for (const fixed of [{ about: point }, { pointer, viewport }]) {
      const zoomed = camera.zoomOrbit(orbit, { factor, ...fixed });
      expectClose(seen(zoomed, viewport, point), pointer, 10 * PIXEL);
      expect(zoomed.halfSize).toBe(orbit.halfSize / factor);
    }
    expect(camera.zoomOrbit(orbit, { factor }).center).toEqual(orbit.center);
  }));

test('spin keeps the grabbed point under the pointer, on either side of the centre', () =>
  forAll({ ...setting, share: real(0, 0.99), angle: real(0, 7) }, ({ orbit, viewport, point, share, angle }) => {
    const [from, middle] = [point, orbit.center].map((each) => seen(orbit, viewport, each));
    const reach = share * Math.hypot(...plus(from, middle, -1));
    for (const to of [
      plus(middle, [Math.cos(angle), Math.sin(angle)], reach),
      plus(from, plus(middle, from, -1), 1e-3),
    ]) {
      const spun = camera.spinOrbit(orbit, { viewport, from, to, grabbed: point });
      expectClose(seen(spun, viewport, point), to, 10 * PIXEL);
    }
  }));

test('spin without a grabbed point turns a ball that fills the shorter side', () => {
  const viewport = { width: 400, height: 200 };
  const orbit = camera.frameOrbit({ min: [-1, -1, -1], max: [1, 1, 1], viewAngle: 0 });
  const spin = (from, to) => camera.spinOrbit(orbit, { viewport, from, to }).orientation;
  expectClose(spin([200, 100], [250, 100]), [...camera.quaternionFromAxisAngle([0, -1, 0], Math.PI / 6)], 1e-15);
  expectClose(spin([390, 100], [200, -90]), [...camera.quaternionFromAxisAngle([0, 0, -1], Math.PI / 2)], 1e-15);
  expectClose(spin([17, 3], [17, 3]), [0, 0, 0, 1], 1e-15);
  expectClose([ndc(camera.lookFrom({ rotation: spin([0, 100], [400, 100]) }), [-1, 0, 0])[0]], [1], 1e-15);
});

test.each(['y', 'z'])('a turntable with %s up adds its angles, stops at the poles, and keeps its pivot', (up) =>
  forAll(
    { ...setting, start: triple(-1.5, 1.5), by: triple(-4, 4) },
    ({ orbit: framed, viewport, point, start, by }) => {
      const orbit = {
        ...framed,
        orientation: camera.turntableOrientation({ azimuth: start[0], elevation: start[1], up }),
      };
      const turned = camera.turnOrbit(orbit, { azimuth: by[0], elevation: by[1], up, about: point });
      const [azimuth, elevation] = [start[0] + by[0], Math.max(-Math.PI / 2, Math.min(start[1] + by[1], Math.PI / 2))];
      const [east, south, rise] = [Math.sin(azimuth), Math.cos(azimuth), Math.sin(elevation)];
      const inWorld = (x, front, height) => (up === 'y' ? [x, height, front, 0] : [x, -front, height, 0]);
      const axes = camera.quaternionToMatrix(turned.orientation);
      expectClose(apply(axes, [1, 0, 0, 0]), inWorld(south, -east, 0), 1e-14);
      expectClose(
        apply(axes, [0, 0, 1, 0]),
        inWorld(east * Math.cos(elevation), south * Math.cos(elevation), rise),
        1e-14,
      );
      expectClose(seen(turned, viewport, point), seen(orbit, viewport, point), PIXEL);
    },
  ),
);
