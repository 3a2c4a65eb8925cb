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

    test.each(['top-left', 'bottom-left'])('culls small faces by their winding, from the %s', async (origin) => {
      const view = { ...CAMERA, viewport: { width: 96, height: 96, origin } };
      const ball = new IcosahedronGeometry(4, 14).translate(0.3, 0.2, -9).attributes.position.array;
      // The surface lies 5.0 and 13.0 from the eye on the axis, and the near half winds counter-clockwise.
      for (const [cull, w] of [
        ['back', 5.016],
        ['front', 12.984],
      ]) {
        const image = await draw(ball, view, { cull });
        expectClose([image.w[96 * 48 + 48]], [w], 0.05);
        expectAgreement(ball, view, image, { cull });
      }
    });

    test('draws an indexed mesh as it does the same corners written out', async () => {
      const side = 40;
      const heights = cloud(side * side, 7);
      const positions = heights.map(
        (value, i) => [((i / 3) % side) - 20, Math.floor(i / 3 / side) - 20, value / 20 - 14][i % 3],
      );
      const indices = Uint16Array.from({ length: 6 * (side - 1) ** 2 }, (_, i) => {
        const cell = Math.floor(i / 6);
        return cell + Math.floor(cell / (side - 1)) + [0, 1, side, 1, side + 1, side][i % 6];
      });
      const corners = Float32Array.from({ length: 3 * indices.length }, (_, i) => {
        return positions[3 * indices[Math.floor(i / 3)] + (i % 3)];
      });
      const instances = Float32Array.of(...mat4d.translation([9, 3, -4]), ...mat4d.scaling([-0.4, 0.4, 1]));
      for (const view of [CAMERA, { ...CAMERA, instances }, { ...CAMERA, range: { first: 700, count: 900 } }]) {
        const expected = await draw(corners, view);
        expect(new Set(expected.sources).size).toBeGreaterThan(300);
        expect(await draw({ positions, indices }, view)).toEqual(expected);
        const precise = { positions: Float64Array.from(positions), indices: Uint32Array.from(indices) };
        expectAgreement(precise, view, await draw(precise, view), NONE);
      }
    });

    test('gives a tie between faces of any sizes to the first', async () => {
      // Areas, and the wall's span in row 30, are powers of two, and nothing is clipped, so that no depth is rounded.
      const speck = (x) => [x + 0.25, 30.25, 0.5, x + 1.25, 30.25, 0.5, x + 0.25, 31.25, 0.5];
      const wall = [0, 0, 0.5, 64, 0, 0.5, 0, 64, 0.5];
      const mesh = Float32Array.of(...speck(0), ...speck(0), ...speck(2), ...wall, ...speck(1), ...speck(2), ...wall);
      const { sources } = await draw(mesh, flat(64));
      expect([...sources.subarray(64 * 30, 64 * 30 + 4)]).toEqual([0, 3, 2, 3]);
      expect(new Set(sources)).toEqual(new Set([0, 2, 3, EMPTY]));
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
