import { IcosahedronGeometry } from 'three';
import { expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { compareToReference } from '../../src/index.js';
import { expectAgreement, expectClose } from '../support/assert.js';
import { describeEngines, ENGINES } from '../support/engines.js';
import { FOLDING } from '../support/lenses.js';
import { CAMERA, cloud, points } from '../support/scenes.js';

const EMPTY = 0xffffffff;
const NONE = { cull: 'none' };
/** x and y are pixels. */
const flat = (width, height = width) => ({
  matrix: [2 / width, 0, 0, 0, 0, -2 / height, 0, 0, 0, 0, 1, 0, -1, 1, 0, 1],
  viewport: { width, height },
});

describeEngines(
  'rasterizeTriangles',
  (context) => {
    const draw = (...given) => context.engine.rasterizeTriangles(...given);

    test.each([4, 64, 256])(
      'gives each centre on an edge of a square of %i to the triangle whose top or left it is',
      async (side) => {
        const [low, high] = [0.5, side - 0.5];
        const square = points(
          [low, low, 0.5],
          [high, low, 0.5],
          [high, high, 0.5],
          [low, low, 0.5],
          [low, high, 0.5],
          [high, high, 0.5],
        );
        const { sources } = await draw(square, flat(side));
        const expected = (x, y) => (x === side - 1 || y === side - 1 ? EMPTY : Number(y > x));
        expect(sources.findIndex((source, i) => source !== expected(i % side, Math.floor(i / side)))).toBe(-1);
      },
    );

    test('gives a floor that passes under the eye a w that is perspective-correct, in either order of depth', async () => {
      const floor = points([-300, -1, 50], [300, -1, 50], [0, -1, -900]);
      const reversed = { ...CAMERA, matrix: mat4d.perspectiveReverseZ(Math.PI / 2, 1, 1, 100), reversedDepth: true };
      for (const view of [CAMERA, reversed]) {
        const image = await draw(floor, view);
        // The ray through row y drops (y + 0.5 − 50) / 50 for each unit ahead.
        for (const y of [52, 60, 75, 99]) expectClose([image.w[100 * y + 7] * (y - 49.5)], [50], 0.05);
        expect(image.sources[100 * 49]).toBe(EMPTY);
        expectAgreement(floor, view, image, NONE);
      }
    });

    test('lets nothing through a closed mesh from inside, and sees only its back', async () => {
      const view = { ...CAMERA, viewport: { width: 301, height: 203, x: -0.5, y: 3, origin: 'bottom-left' } };
      for (const detail of [0, 3, 40]) {
        const sphere = new IcosahedronGeometry(9, detail).rotateY(0.3).translate(1, 0.5, 2).attributes.position.array;
        expect((await draw(sphere, view)).sources.includes(EMPTY)).toBe(false);
        if (detail === 3)
          expect((await draw(sphere, view, { cull: 'back' })).sources.every((source) => source === EMPTY)).toBe(true);
      }
    });

    test('agrees with float64 on triangles of every size, uploaded and instanced', async () => {
      const large = cloud(3 * 30, 2);
      const centres = cloud(3 * 900, 3);
      const mesh = Float32Array.of(
        ...large.map((value, i) => value - 30 * Number(i % 3 === 2)),
        ...centres.map((value, i) => centres[i - (i % 9) + (i % 3)] + value / (i % 18 < 9 ? 8 : 50)),
      );
      const view = { ...CAMERA, viewport: { width: 220, height: 140, minDepth: 0.2, maxDepth: 0.9 } };
      const image = await draw(mesh, view, { firstSource: 5 });
      expect(new Set(image.sources).size).toBeGreaterThan(60);
      expectAgreement(mesh, view, image, { ...NONE, firstSource: 5 });
      const at = image.sources.findIndex(
        (source, i) => source !== EMPTY && source === image.sources[i + 1] && source === image.sources[i - 1],
      );
      for (const plane of ['sources', 'w']) {
        const wrong = { ...image, [plane]: image[plane].with(at, image[plane][at] * 2 + 1) };
        expect(compareToReference(mesh, view, wrong, { ...NONE, firstSource: 5 }).ok).toBe(false);
      }

      const upload = await context.engine.upload(mesh);
      const instanced = {
        ...view,
        instances: Float32Array.of(...mat4d.translation([0, 0, 500]), ...mat4d.scaling([-1, 1, 1])),
      };
      expectAgreement(mesh, instanced, await draw(upload, instanced, { keep: 'greatest' }), {
        ...NONE,
        keep: 'greatest',
      });
      upload.destroy();
    });

    test('shares an image with points, and gives a tie to the lowest source', async () => {
      const view = flat(4);
      const wall = points([-9, -9, 0.5], [30, -9, 0.5], [-9, 30, 0.5]);
      const into = await context.engine.rasterize(points([0.5, 0.5, 0.25], [1.5, 0.5, 0.75]), view);
      const { sources, depth } = await draw(Float32Array.of(...wall, ...wall), view, {
        into,
        accumulate: true,
        firstSource: 2,
      });
      expect([...sources.subarray(0, 3)]).toEqual([0, 2, 2]);
      expectClose(depth.subarray(0, 3), [0.25, 0.5, 0.5], 1e-6);
    });

    test('refuses a lens, and a side that subpixels cannot span', async () => {
      await expect(draw(cloud(3), FOLDING)).rejects.toMatchObject({ code: 'invalid-input', field: 'view.lens' });
      await expect(draw(cloud(3), flat(40_000, 1))).rejects.toMatchObject({ code: 'limit-exceeded' });
    });

    if (context.large) {
      test('draws more triangles than one window holds', async () => {
        const count = 140_000;
        const specks = Float32Array.from({ length: 9 * count }, (_, i) => {
          const [triangle, corner] = [Math.floor(i / 9), Math.floor(i / 3) % 3];
          return [(triangle % 512) + 1.25 * Number(corner === 1), (triangle >> 9) + 1.25 * Number(corner === 2), 0.5][
            i % 3
          ];
        });
        const { sources } = await draw(specks, flat(512));
        expect(sources.findIndex((source, i) => source !== (i < count ? i : EMPTY))).toBe(-1);
      });
    }
  },
  ENGINES.filter(({ kind }) => !kind?.features),
);
