// The recipes of docs/cameras.md, against each library's own pixels.
import { mat4, vec3 } from 'gl-matrix';
import * as three from 'three';
import { expect, test } from 'vitest';
import { composeView } from '../../src/camera/index.js';
import { expectClose } from '../support/assert.js';
import { describeEngines, ENGINES } from '../support/engines.js';

const viewport = { width: 800, height: 600 };
const points = Array.from({ length: 300 }, (_, i) => [1.1, 2.3, 3.7].map((step) => 6 * Math.sin(step * i + 1)));

describeEngines(
  'a peer camera',
  (context) => {
    /** `toNdc` is the peer's own projection, whose depth starts at `least`. */
    async function expectSamePixels(view, toNdc, least) {
      const rows = points.map(toNdc);
      const visible = [...rows.keys()].filter(
        (i) => rows[i].every((value) => Math.abs(value) <= 1) && rows[i][2] >= least,
      );
      expect(visible.length).toBeGreaterThan(20);
      expect(visible.length).toBeLessThan(250);
      const { sources, screen } = await context.engine.project(Float64Array.from(points.flat()), view);
      expect([...sources]).toEqual(visible);
      visible.forEach((source, i) => {
        const [x, y, z] = rows[source];
        expectClose(screen.subarray(4 * i, 4 * i + 2), [400 + 400 * x, 300 - 300 * y], 1e-3);
        expectClose([screen[4 * i + 2]], [(z - least) / (1 - least)], 1e-6);
      });
    }

    test.each([
      ['WebGL', 'perspective'],
      ['WebGL', 'orthographic'],
      ['WebGPU', 'perspective'],
      ['WebGPU', 'orthographic'],
    ])('three.js for %s, %s', async (system, kind) => {
      const camera =
        kind === 'perspective'
          ? new three.PerspectiveCamera(50, 4 / 3, 8, 18)
          : new three.OrthographicCamera(-8, 8, 6, -6, 8, 18);
      camera.coordinateSystem = system === 'WebGL' ? three.WebGLCoordinateSystem : three.WebGPUCoordinateSystem;
      camera.position.set(4, 5, 11);
      camera.lookAt(0, 1, 0);
      camera.updateProjectionMatrix();
      camera.updateMatrixWorld();
      const object = new three.Object3D().translateX(1).rotateY(0.7);
      object.updateMatrixWorld();
      const openGL = camera.coordinateSystem === three.WebGLCoordinateSystem && !camera.reversedDepth;
      const view = composeView({
        projection: camera.projectionMatrix.elements,
        view: camera.matrixWorldInverse.elements,
        world: object.matrixWorld.elements,
        depthRange: openGL ? 'minus-one-to-one' : 'zero-to-one',
        viewport,
      });
      const toNdc = (point) =>
        object
          .localToWorld(new three.Vector3(...point))
          .project(camera)
          .toArray();
      await expectSamePixels(view, toNdc, system === 'WebGL' ? -1 : 0);
    });

    test.each([
      ['perspective', 'minus-one-to-one', -1],
      ['perspectiveZO', 'zero-to-one', 0],
    ])('gl-matrix %s', async (name, depthRange, least) => {
      const projection = mat4[name](mat4.create(), 0.9, 4 / 3, 8, 18);
      const view = mat4.lookAt(mat4.create(), [4, 5, 11], [0, 1, 0], [0, 1, 0]);
      const toNdc = (point) => vec3.transformMat4([], vec3.transformMat4([], point, view), projection);
      await expectSamePixels(composeView({ projection, view, depthRange, viewport }), toNdc, least);
    });
  },
  ENGINES.slice(1, 3),
);
