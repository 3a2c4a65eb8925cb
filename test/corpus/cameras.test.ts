import { expect, test } from 'vitest';
import * as camera from '../../src/camera/index.js';
import { expectClose } from '../support/assert.js';
import { describeEngines } from '../support/engines.js';
import { expected } from './shared.js';

const { cases } = expected('cameras.json');
const TOLERANCE = 1e-5;

/** q and −q are one rotation. */
function expectSameRotation(actual, wanted) {
  const sign = Math.sign(wanted.reduce((sum, value, i) => sum + value * actual[i], 0));
  expectClose(
    actual.map((value) => sign * value),
    wanted,
    TOLERANCE,
  );
}

for (const make of [camera.frustum, camera.orthographic, camera.perspective, camera.lookAt]) {
  test.each(cases[make.name])(`${make.name} %# matches OpenGL`, ({ input, matrix }) => {
    const ours = make(input);
    expectClose(make === camera.lookAt ? ours : camera.toOpenGLDepth(ours), matrix, TOLERANCE);
  });
}

test.each(cases.euler)(
  'Euler angles $angles in the order $order match SciPy',
  ({ order, angles, quaternion, matrix3 }) => {
    expectSameRotation(camera.quaternionFromEuler(angles, order), quaternion);
    expectSameRotation(camera.quaternionFromEuler(camera.eulerFromQuaternion(quaternion, order), order), quaternion);
    const matrix = camera.quaternionToMatrix(quaternion);
    expectClose(
      matrix.filter((_, at) => at < 12 && at % 4 < 3),
      matrix3,
      TOLERANCE,
    );
    expectSameRotation(camera.quaternionFromMatrix(matrix), quaternion);
  },
);

test.each(cases.slerp)('slerp %# matches SciPy', ({ from, to, t, quaternion }) => {
  expectSameRotation(camera.slerp(from, to, t), quaternion);
});

const lenses = expected('lenses.json').cases;

describeEngines('calibrated cameras', (context) => {
  test.each(lenses)('camera %# matches OpenCV', async ({ camera: options, points, pixels, z }) => {
    const view = camera.calibratedView(options);
    const inside = (value, size) => value >= -0.5 && value <= size - 0.5;
    const visible = [...z.keys()].filter(
      (i) => inside(pixels[2 * i], options.width) && inside(pixels[2 * i + 1], options.height),
    );
    expect(visible.length).toBeGreaterThan(50);
    for (const positions of [Float32Array.from(points), Float64Array.from(points)]) {
      const { sources, screen } = await context.engine.project(positions, view);
      expect([...sources]).toEqual(visible);
      expectClose(
        screen.filter((_, at) => at % 4 < 2),
        visible.flatMap((i) => pixels.slice(2 * i, 2 * i + 2)),
        0.01,
      );
      expectClose(
        screen.filter((_, at) => at % 4 === 3),
        visible.map((i) => z[i]),
        1e-4,
      );
      const all = await context.engine.transform(positions, view);
      expect([...all.outcodes.keys()].filter((i) => all.outcodes[i] === 0)).toEqual(visible);
      expectClose(
        all.positions.filter((_, at) => at % 4 < 2),
        pixels,
        0.01,
      );
    }
  });
});

test.each(lenses)(
  "unproject takes OpenCV's pixels of camera %# back to its points",
  ({ camera: options, points, pixels, z }) => {
    const rows = z.flatMap((w, i) => [pixels[2 * i], pixels[2 * i + 1], 1 - 0.1 / w, w]);
    expectClose(camera.unproject(rows, camera.calibratedView(options)), points, 1e-5);
  },
);
