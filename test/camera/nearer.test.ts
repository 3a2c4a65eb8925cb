import { expect, test } from 'vitest';
import * as camera from '../../src/camera/index.js';
import { hiddenPoints } from '../../src/index.js';
import { readCamera, writeCamera } from '../../src/io/index.js';
import { expectClose } from '../support/assert.js';
import { describeEngines, ENGINES } from '../support/engines.js';

const viewport = { width: 101, height: 101 };
const flipped = { ...viewport, minDepth: 1, maxDepth: 0 };
const plain = camera.perspective({ fovY: Math.PI / 2, aspect: 1, near: 1, far: 100 });
const parallel = camera.orthographic({ left: -1, right: 1, bottom: -1, top: 1, near: 1, far: 100 });
const widening = camera.viewVolume({ halfWidth: 2, halfHeight: 2, zNear: -1, zFar: -8, inverseEyeZ: -0.1 });
const compose = (projection, rest = {}) => camera.composeView({ projection, viewport, ...rest });
const reversed = (projection) => compose(camera.reverseDepth(projection), { reversedDepth: true });
const screen = { halfWidth: 1, halfHeight: 1, eye: [0, 0, 1], near: 2, far: 100, separation: 0 };

/** Each looks down −z from a near plane at z = −1. */
const VIEWS = {
  'reversed perspective': reversed(plain),
  'a reversed parallel view': reversed(parallel),
  'reversed OpenGL depth': compose(camera.toOpenGLDepth(camera.reverseDepth(plain)), {
    depthRange: 'minus-one-to-one',
    reversedDepth: true,
  }),
  'reverse perspective': compose(widening, { reversedDepth: false }),
  'reverse perspective, reversed': reversed(widening),
  'a flipped viewport': compose(parallel, { viewport: flipped, reversedDepth: true }),
  'depth reversed twice': compose(camera.reverseDepth(parallel), { viewport: flipped, reversedDepth: false }),
  'a split screen': camera.splitScreen([reversed(parallel)])[0],
  'a rig with a flipped viewport': camera.stereoViews({ ...screen, viewport: flipped })[0],
  'an orbit with a flipped viewport': camera.orbitView(
    {
      orientation: [0, 0, 0, 1],
      center: [0, 0, -5],
      halfSize: 4,
      viewAngle: 0,
      sphere: { center: [0, 0, -5], radius: 4 },
    },
    flipped,
  ),
};
const FAR_THEN_NEAR = Float32Array.of(0, 0, -6, 0, 0, -3);

async function expectNearer(engine, view, options = {}) {
  const image = await engine.rasterize(FAR_THEN_NEAR, view, options);
  expect(image.sources[50 * 101 + 50]).toBe(1);
  expect([...hiddenPoints(await engine.project(FAR_THEN_NEAR, view), image, view, options)]).toEqual([1, 0]);
}

function expectRay(view, options = {}) {
  const { origin, direction } = camera.pickRay([50.5, 50.5], view, options);
  expectClose([...origin, ...direction], [0, 0, -1, 0, 0, -1], 1e-9);
}

describeEngines(
  'the nearer point',
  (context) => {
    test.each(Object.entries(VIEWS))('wins under %s, also after a trip through a file', async (_, view) => {
      for (const each of [view, await readCamera(await writeCamera(view))]) {
        await expectNearer(context.engine, each);
        expectRay(each);
      }
    });

    test('wins where each call is told, and the view is not', async () => {
      for (const projection of [plain, parallel]) {
        const view = compose(camera.reverseDepth(projection));
        expect(view).not.toHaveProperty('reversedDepth');
        await expectNearer(context.engine, view, { keep: 'greatest' });
        expectRay(view, { reversedDepth: true });
      }
    });
  },
  ENGINES.filter(({ shape }) => !shape),
);

test("pickRay starts nearer to the eye where nothing is stated, and its option overrides the view's", () => {
  expectRay(compose(camera.reverseDepth(plain)));
  expectRay(compose(parallel, { viewport: flipped }));
  expectRay(compose(widening), { reversedDepth: false });
  expectRay(compose(plain, { reversedDepth: true }), { reversedDepth: false });
});
