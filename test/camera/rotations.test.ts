import { test } from 'vitest';
import * as camera from '../../src/camera/index.js';
import { expectClose } from '../support/assert.js';
import { about, apply, dot, forAll, IDENTITY, plus, real, times, translation, triple } from './support.js';

const angles = triple(-3.1, 3.1);
const rotation = angles.map((list) => camera.quaternionFromEuler(list, 'xyz'));
const toMatrix = camera.quaternionToMatrix;

test.each(['xyz', 'xzy', 'yxz', 'yzx', 'zxy', 'zyx'])('Euler angles in the order %s', (order) =>
  forAll(
    { list: angles },
    ({ list: [a, b, c] }) => {
      const nearLock = [0, 1e-15, 1e-12, 1e-8, 1e-4].flatMap((gap) => [Math.PI / 2 - gap, gap - Math.PI / 2]);
      for (const middle of [b, ...nearLock]) {
        const expected = times(...[a, middle, c].map((angle, i) => about('xyz'.indexOf(order[i]), angle)));
        const q = camera.quaternionFromEuler([a, middle, c], order);
        expectClose(toMatrix(q), expected, 1e-14);
        const back = camera.eulerFromQuaternion(q, order);
        expectClose(toMatrix(camera.quaternionFromEuler(back, order)), expected, 1e-13);
        if (Math.abs(middle) < 1.57) expectClose(back, [a, middle, c], 1e-11);
        if (Math.abs(middle) === Math.PI / 2) expectClose([back[2]], [0], 0);
      }
    },
    15,
  ),
);

test('quaternion algebra', () => {
  const [a, b] = [
    [1, 2, 3, 4],
    [5, 6, 7, 8],
  ];
  expectClose(camera.quaternionSum(a, b), [6, 8, 10, 12], 0);
  expectClose(camera.quaternionProduct(a, b), [24, 48, 48, -6], 0);
  expectClose(
    [camera.quaternionNorm(a), camera.quaternionPhase(a)],
    [Math.sqrt(30), Math.acos(4 / Math.sqrt(30))],
    1e-15,
  );
  expectClose(camera.quaternionPower(a, 2), [8, 16, 24, 2], 1e-13);
  expectClose(camera.quaternionPower(a, -1), [-1 / 30, -2 / 30, -3 / 30, 4 / 30], 1e-15);
  expectClose(camera.quaternionPower([0, 0, 0, -4], 0.5), [2, 0, 0, 0], 1e-15);
});

test('turns, matrices and slerp', () =>
  forAll({ q: rotation, delta: rotation, t: real(0, 1), angle: real(-3, 3) }, ({ q, delta, t, angle }) => {
    expectClose(toMatrix(camera.turnQuaternion(q, delta)), times(toMatrix(delta), toMatrix(q)), 1e-14);
    expectClose(toMatrix(camera.turnQuaternion(q, delta, 'local')), times(toMatrix(q), toMatrix(delta)), 1e-14);
    const world = camera.worldMatrix({ position: [1, 2, 3], rotation: q, scale: [2, 0.1, 7] });
    expectClose(toMatrix(camera.quaternionFromMatrix(world)), [...toMatrix(q)], 1e-14);
    const end = camera.turnQuaternion(q, camera.quaternionFromAxisAngle([0, 0, 1], angle)).map((value) => -2 * value);
    expectClose(toMatrix(camera.slerp(q, end, t)), times(about(2, t * angle), toMatrix(q)), 1e-9);
  }));

test('world and view matrices are the products that define them', () =>
  forAll({ list: angles, position: triple(-9, 9) }, ({ list: [yaw, pitch, roll], position }) => {
    const scaling = [2, 0, 0, 0, 0, 3, 0, 0, 0, 0, 4, 0, 0, 0, 0, 1];
    const world = times(translation(position), about(1, yaw), about(0, pitch), about(2, roll), scaling);
    expectClose(camera.worldMatrix({ position, rotation: { yaw, pitch, roll }, scale: [2, 3, 4] }), world, 1e-13);
    const view = times(about(2, -roll), about(0, -pitch), about(1, -yaw), translation(position.map((value) => -value)));
    expectClose(camera.lookInDirection({ position, yaw, pitch, roll }), view, 1e-13);
    expectClose(
      camera.flightAttitude({ yaw, pitch, roll }),
      times(about(2, yaw), about(1, pitch), about(0, roll)),
      1e-14,
    );
  }));

test('lookAt is rigid and faces its target, however nearly up lies along the view', () =>
  forAll({ eye: triple(1, 9), nudge: triple(-1, 1) }, ({ eye, nudge }) => {
    for (const gap of [0, 1e-15, 1e-11, 1e-7, 1]) {
      const view = camera.lookAt({ eye, target: [0, 0, 0], up: plus(eye, nudge, gap) });
      expectClose(apply(view, [0, 0, 0]), [0, 0, -Math.sqrt(dot(eye, eye)), 1], 1e-13);
      expectClose(toMatrix(camera.quaternionFromMatrix(view)), [...view.slice(0, 12), ...IDENTITY.slice(12)], 1e-14);
    }
  }));

test('a view plane turns about its reference point, as lookInDirection turns', () =>
  forAll({ list: angles }, ({ list: [yaw, pitch, roll] }) => {
    const window = { left: -1, right: 2, bottom: -1, top: 1 };
    const plane = { vrp: [1, 2, 3], vpn: [-2, 0, 0], vup: [1, 3, 0], cop: [5, 1, 1], window, near: 1, far: 9 };
    const [before, after] = [plane, camera.turnViewPlane(plane, { yaw, pitch, roll })].map(camera.viewPlane);
    expectClose(after.projection, [...before.projection], 1e-13);
    expectClose(apply(after.view, plane.vrp), apply(before.view, plane.vrp), 1e-13);
    const turned = camera.lookInDirection({ yaw: yaw + Math.PI / 2, pitch, roll }).slice(0, 12);
    expectClose(
      after.view.slice(0, 12),
      Array.from(turned, (value, at) => (at % 4 === 2 ? -value : value)),
      1e-14,
    );
  }));
