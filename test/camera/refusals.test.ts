import { expect, test } from 'vitest';
import * as camera from '../../src/camera/index.js';
import { expectRefusal, IDENTITY } from './support.js';

const viewport = { width: 4, height: 3 };
const depth = { near: 1, far: 9 };
const box = { left: -1, right: 1, bottom: -1, top: 1, ...depth };
const lens = { fovY: 1, aspect: 1, ...depth };
const half = { halfWidth: 1, halfHeight: 1 };
const flight = { ...box, top: -1, bottom: 1, screenDistance: 5, zoom: 1 };
const wall = { bottomLeft: [0, 0, 0], bottomRight: [1, 0, 0], topLeft: [0, 1, 0], viewport };
const rows = [
  [1, 0, 0, 0],
  [0, 1, 0, 0],
  [0, 0, 1, 0],
];
const fisheye = { model: 'fisheye', coefficients: [0, 0, 0, 0] };

const byName = { ...camera };
const GOOD = {
  frustum: box,
  perspective: lens,
  orthographic: box,
  oblique: { ...box, angle: 1, depthScale: 1 },
  fitWindow: { halfSize: 1, ...viewport },
  lookAt: { eye: [0, 0, 1], target: [0, 0, 0], up: [0, 1, 0] },
  lookInDirection: { position: [0, 0, 0], yaw: 0, pitch: 0, roll: 0 },
  worldMatrix: { position: [0, 0, 0], rotation: [0, 0, 0, 1], scale: 1 },
  viewVolume: { ...half, zNear: 1, zFar: -3, inverseEyeZ: 0.2, skewX: 0, skewY: 0 },
  pointPerspective: { ...lens, points: 2, eye: [0, 0, 1], target: [0, 0, 0] },
  axonometricOrientation: { ratios: [1, 1, 1], up: 'z' },
  stereoViews: { ...half, ...depth, eye: [0, 0, 2], separation: 1, viewport },
  caveViews: { ...depth, eye: [0, 0, 2], walls: [wall] },
  frameOrbit: { min: [0, 0, 0], max: [1, 1, 1], orientation: [0, 0, 0, 1], viewAngle: 1 },
  viewPlane: { ...depth, vrp: [0, 0, 0], vpn: [0, 0, 1], vup: [0, 1, 0], cop: [0, 0, -1], window: box },
  flightProjection: { ...flight, eyeOffset: 0 },
  balanceFlightDepth: { screenDistance: 24, near: -8 },
  calibratedView: {
    ...viewport,
    ...depth,
    fx: 1,
    fy: 1,
    cx: 0,
    cy: 0,
    skew: 0,
    worldToCamera: IDENTITY,
    lens: fisheye,
  },
  composeView: { projection: IDENTITY, view: IDENTITY, world: IDENTITY, viewport },
};

test.each(Object.entries(GOOD))('%s names each parameter that is not a finite number', (name, good) => {
  byName[name](good);
  expectRefusal(() => byName[name](null), 'options is null');
  for (const key of Object.keys(good)) {
    for (const bad of [NaN, '1', [NaN, 0, 0]]) expectRefusal(() => byName[name]({ ...good, [key]: bad }), key);
  }
});

test.each([
  ['frustum', { right: -1 }, 'left and right are both -1'],
  ['frustum', { near: 0 }, 'near is 0'],
  ['perspective', { far: 1 }, 'far is 1; expected a number above near'],
  ['perspective', { fovY: 60 }, 'fovY is 60; expected radians'],
  ['orthographic', { far: Infinity }, 'far is Infinity'],
  ['orthographic', { left: 0, right: 1e-320 }, 'too thin'],
  ['lookAt', { up: [0, 0, 0] }, 'up has length 0'],
  ['worldMatrix', { rotation: { x: 0, y: 1, z: 0, w: 0 } }, 'rotation is an Object; expected an array'],
  ['viewVolume', { inverseEyeZ: 2 }, 'the eye at z = 0.5, between zNear and zFar'],
  ['viewVolume', { inverseEyeZ: 1 }, 'between zNear and zFar'],
  ['viewVolume', { zFar: 1 }, 'zNear and zFar are both 1'],
  ['viewVolume', { zNear: 9, zFar: 8 }, 'between the window and the volume'],
  ['pointPerspective', { eye: [0, 1, 0] }, 'straight above or below'],
  ['axonometricOrientation', { ratios: [1, 1, 2] }, 'ratios fit no view'],
  ['stereoViews', { eye: [0, 0, 0] }, 'eye[2] is 0'],
  ['stereoViews', { depthRange: 'minus-one-to-one' }, 'depthRange'],
  ['caveViews', { eye: [0, 0, -1] }, 'eye is not in front of walls[0]'],
  ['caveViews', { walls: [wall, { ...wall, topLeft: [2, 0, 0] }] }, 'the corners of walls[1] lie on one line'],
  ['frameOrbit', { min: [0, 2, 0] }, 'min[1] is above max[1]'],
  ['viewPlane', { vup: [0, 0, -3] }, 'vup lies along vpn'],
  ['viewPlane', { cop: [1, 0, 0] }, 'cop puts the eye in or beyond the view plane'],
  ['flightProjection', { near: -5 }, "near is -5; expected a number above the eye's X"],
  ['flightProjection', { top: 2 }, 'bottom is 1; expected a number above top'],
  ['flightProjection', { screenDistance: Infinity, far: Infinity }, 'far is Infinity'],
  ['balanceFlightDepth', { near: -13 }, 'cannot be balanced'],
  ['balanceFlightDepth', { far: 24 }, '3 were given'],
  ['calibratedView', { projection: rows }, 'projection and fx are both given'],
])('%s refuses %o', (name, change, message) =>
  expectRefusal(() => byName[name]({ ...GOOD[name], ...change }), message),
);

const flat = { matrix: IDENTITY.with(10, 0), viewport };
const orbit = camera.frameOrbit(GOOD.frameOrbit);

test.each([
  ['projection has 12 entries; expected 3 rows', () => camera.calibratedView({ ...viewport, projection: rows.flat() })],
  ['projection has no eye', () => camera.calibratedView({ ...viewport, projection: rows.with(2, [0, 0, 0, 1]) })],
  ['order is', () => camera.quaternionFromEuler([0, 0, 0])],
  ['to has length 0', () => camera.slerp([0, 0, 0, 1], [0, 0, 0, 0], 0.5)],
  ['mirrors', () => camera.quaternionFromMatrix(IDENTITY.with(0, -1))],
  ['direction has no z', () => camera.zShear([1, 0, 0])],
  ['view.matrix is singular', () => camera.unproject([0, 0, 0, 1], flat)],
  ['view.matrix is singular', () => camera.unproject([0, 0, 0, 1], { matrix: Array(16).fill(0), viewport })],
  ['view.matrix is singular', () => camera.frustumCorners(flat)],
  ['view.matrix is singular', () => camera.pickRay([0, 0], flat)],
  [
    'minDepth equal to maxDepth',
    () => camera.unproject([], { matrix: IDENTITY, viewport: { ...viewport, maxDepth: 0 } }),
  ],
  ['screen has 3 numbers', () => camera.unproject([0, 0, 0], { matrix: IDENTITY, viewport })],
  ['views[1].viewport', () => camera.splitScreen([flat, { matrix: IDENTITY }])],
  ['orbit.halfSize is 0', () => camera.orbitView({ ...orbit, halfSize: 0 }, viewport)],
  ['viewport.height is 0', () => camera.orbitView(orbit, { width: 1, height: 0 })],
  ['factor is -1', () => camera.zoomOrbit(orbit, { factor: -1 })],
  ['positions is', () => camera.fitOrbit(orbit, { positions: [1, 2], viewport })],
])('%s', (message, call) => expectRefusal(call, message));

test.each([
  ['composeView', { projection: IDENTITY, viewport, model: IDENTITY }, 'world'],
  ['lookFrom', { eye: [0, 3, 0] }, 'position'],
  ['lookInDirection', { eye: [0, 3, 0] }, 'position'],
  ['calibratedView', { ...viewport, projection: rows, distortion: [-0.3, 0, 0, 0] }, 'lens'],
])("%s does not ignore another library's name for a parameter", (name, options, right) => {
  expect(() => byName[name](options)).toThrow(`call it ${right}`);
});
