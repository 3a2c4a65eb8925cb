// Vertices exactly on a plane, at the eye, or within rounding of either, where the error bound is lenient.
import { expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { expectClose } from '../support/assert.js';
import { describeEngines, ENGINES } from '../support/engines.js';
import { piecesOf } from '../support/primitives.js';
import { DYADIC, IDENTITY, points, random, SQUARE } from '../support/scenes.js';

const BOX = { matrix: IDENTITY, viewport: SQUARE };
const NO_NEAR_PLANE = { ...DYADIC, matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -0.5, -1, 0, 0, 0, 0] };
const wOf = ({ screen }) => [...screen.filter((_, i) => i % 4 === 3)];

describeEngines(
  'boundaries',
  (context) => {
    test('a corner on a plane makes no empty piece, and a flat triangle has no facing', async () => {
      // biome-ignore format: one triangle a line
      const triangles = points(
        [0, 0, 0.5], [2, 0, 0.5], [1, 1, 0.5],
        [1, 0, 0.5], [2, 0, 0.5], [2, 1, 0.5],
        [0, 0, 0.5], [0.25, 0, 0.5], [0.5, 0, 0.5],
      );
      expect([...(await context.engine.clipTriangles(triangles, BOX, { cull: 'back' })).sources]).toEqual([0]);
    });

    test('a cut that rounds onto the eye gives no vertex with w = 0', async () => {
      const triangle = points([0, 0, -1], [2e-10, 0, -1e-10], [0, 0.5, -1]);
      const result = await context.engine.clipTriangles(triangle, NO_NEAR_PLANE, { cull: 'back' });
      expect(wOf(result).filter((w) => !(w > 0))).toEqual([]);
      const segment = await context.engine.clipLines(triangle.subarray(0, 6), NO_NEAR_PLANE);
      expect(wOf(segment).map((w) => w > 0)).toEqual([true, true]);
    });

    test.each([
      ['the eye', NO_NEAR_PLANE, 0, 1],
      ['1% past a distant far plane', { ...BOX, matrix: mat4d.perspective(1, 1, 0.1, 1e6) }, 1.01e6, 0.99e6],
    ])('project drops %s, call after call', async (_, view, outside, inside) => {
      // wasm has two ways to test depth, and moves between them by what its last 32 tiles held.
      for (let call = 0; call < 34; call++) {
        const { sources } = await context.engine.project(points([0, 0, -outside], [0, 0, -inside]), view);
        expect([...sources]).toEqual([1]);
      }
    });

    test.each([0, 1, 2, 3])('clip coordinate %i is finite up to the greatest float32, and no further', async (row) => {
      const matrix = IDENTITY.map((value, i) => (i === row ? 2 : value));
      const { outcodes } = await context.engine.transform(points([1.5e38, 0, 0], [2e38, 0, 0]), { ...BOX, matrix });
      expect([...outcodes].map((outcode) => outcode === 128)).toEqual([false, true]);
    });

    test('a segment from the eye, or to it, is seen as its other end', async () => {
      const result = await context.engine.clipLines(
        points([0, 0, 0], [1, 0, -2], [1, 0, -2], [0, 0, 0]),
        NO_NEAR_PLANE,
      );
      expect(wOf(result)).toEqual([2, 2, 2, 2]);
    });

    test("a cut lands on the viewport's edge, however distant the end that it is made from", async () => {
      // biome-ignore format: a list of points
      const ends = [[-3.3, 0, -1.1], [3.3, 0, -1.1], [0, -3.3, -1.1], [0, 3.3, -1.1]];
      const segments = points(...ends.flatMap((end) => [[-end[0] * 1e4, -end[1] * 1e4, -76543.2], end]));
      const cuts = piecesOf(await context.engine.clipLines(segments, NO_NEAR_PLANE)).map(({ screen }) => screen[1]);
      expectClose([cuts[0][0], cuts[1][0], cuts[2][1], cuts[3][1]], [0, 100, 100, 0], 1e-4);
    });

    test('an edge that lies within rounding of a second plane is cut alike in both its triangles', async () => {
      const next = random(1);
      const onTop = (x) => {
        const w = Math.fround(2 ** (6 * next()));
        return [x * w, w * (1 - 2 ** -24 * Math.round(next())), -w];
      };
      const pairs = Array.from({ length: 400 }, () => {
        const [a, b] = [onTop(0.9 * next()), onTop(-1.001 - next() ** 4)];
        // The edge crosses the left plane, and the second triangle the bottom one too.
        return [a, b, [0, 0, -1], a, b, [0, -2, -1]];
      });
      const result = await context.engine.clipTriangles(points(...pairs.flat()), NO_NEAR_PLANE, { cull: 'back' });
      const onEdge = Array.from({ length: 800 }, () => new Set());
      for (const { source, screen, weights } of piecesOf(result)) {
        for (const i of [0, 1, 2]) if (weights[i][2] === 0) onEdge[source].add(String(screen[i]));
      }
      expect(result.count).toBeGreaterThan(800);
      expect(onEdge.filter((_, i) => i % 2 === 0)).toEqual(onEdge.filter((_, i) => i % 2 === 1));
    });

    test('transform holds visible rows inside a viewport whose edges float32 cannot hold', async () => {
      const viewport = { x: 0.1, y: -0.3, width: 1000.2, height: 700.6, minDepth: 0.1, maxDepth: 0.3 };
      const corners = points([-1, 1, 0], [1, -1, 1]);
      const { positions } = await context.engine.transform(corners, { ...BOX, viewport }, { space: 'screen' });
      expect([0.1, -0.3, 0.1].map((low, i) => positions[i] >= low)).toEqual([true, true, true]);
      expect([1000.3, 700.3, 0.3].map((high, i) => positions[4 + i] <= high)).toEqual([true, true, true]);
    });

    test('a w too small to divide by counts as behind', async () => {
      const { outcodes } = await context.engine.transform(points([0, 0, -1e-39]), NO_NEAR_PLANE, { space: 'screen' });
      expect([...outcodes]).toEqual([64]);
    });

    // WGSL tests a lens's sides with the function that tests all others.
    if (context.backend === 'wasm') {
      test("a point on the edge of a lens's image is visible", async () => {
        const lens = { model: 'brown-conrady', coefficients: [0, 0, 0, 0], fx: 50, fy: 50, cx: 50, cy: 50 };
        const edges = points([-1, 0, -1], [1, 0, -1], [0, -1, -1], [0, 1, -1]);
        expect((await context.engine.project(edges, { ...DYADIC, lens })).count).toBe(4);
      });
    }

    test('a depth of −0 contests a pixel as 0 does', async () => {
      // In float32 every term of z is −0 at the origin.
      const view = { matrix: IDENTITY.map((value, i) => ({ 2: -1, 6: -1, 10: -1, 14: -1e-60 })[i] ?? value) };
      const draw = async (positions) => {
        const options = { keep: 'greatest' };
        return (await context.engine.rasterize(positions, { ...view, viewport: { width: 1, height: 1 } }, options))
          .sources[0];
      };
      expect([await draw(points([0, 0, 0])), await draw(points([0, 0, 0], [0, 0, -0.5]))]).toEqual([0, 1]);
    });
  },
  // The shapes share their arithmetic.
  ENGINES.filter(({ backend, shape }) => backend !== 'reference' && !shape),
);
