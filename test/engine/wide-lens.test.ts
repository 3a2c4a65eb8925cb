import { expect, test } from 'vitest';
import { calibratedView, pickRay, unproject } from '../../src/camera/index.js';
import { compareToReference, hiddenPoints, Outcode } from '../../src/index.js';
import { readCamera, writeCamera } from '../../src/io/index.js';
import { expectAgreement, expectClose } from '../support/assert.js';
import { describeEngines, ENGINES } from '../support/engines.js';
import { openCvPixel, POSE } from '../support/lenses.js';
import { cloud, inOpenGL, points } from '../support/scenes.js';

const SQUARE = { width: 1000, height: 1000, fx: 250, fy: 250, cx: 500, cy: 500 };
const camera = (model, coefficients, own = {}) => ({ ...SQUARE, lens: { model, coefficients }, ...own });
const FISHEYE = camera('fisheye', [0, 0, 0, 0]);
const PANORAMA = camera('equirectangular', [], {
  width: 720,
  height: 360,
  fx: 360 / Math.PI,
  fy: 360 / Math.PI,
  cx: 359.5,
  cy: 179.5,
});
/** (1 − s / 1.0055) / (1 − s / 1.0061), times a mild barrel. */
const SHARED = camera('brown-conrady', [-0.05 - 1 / 1.0055, 0.05 / 1.0055, 0, 0, 0, -1 / 1.0061, 0, 0], {
  fx: 500,
  fy: 500,
});
const CAMERAS = [
  ['a fisheye past 90°', camera('fisheye', [0.02, -0.008, 0.001, -0.0004], { skew: 1.5 })],
  ['the unified model', camera('unified', [2.3, 0.016, 1.7, 0.0008, -0.0005], { fx: 900, fy: 905 })],
  ['a narrow unified model', camera('unified', [0.9, -0.08, 0.01, 0, 0], { fx: 1200, fy: 1200 })],
  ['a panorama', PANORAMA],
  [
    'a thin prism and a tilt',
    camera(
      'brown-conrady',
      [-0.27, 0.09, 6e-4, -4e-4, -0.02, 0.03, 0.01, 0.002, 0.004, -0.001, -0.003, 0.001, 0.025, -0.015],
      { fx: 800, fy: 810 },
    ),
  ],
  ['a shared root', SHARED],
];
const toward = (degrees, distance = 2) => [
  distance * Math.sin((degrees * Math.PI) / 180),
  0,
  distance * Math.cos((degrees * Math.PI) / 180),
];

describeEngines(
  'lenses',
  (context) => {
    const pixels = async (options, ...positions) => {
      const { screen } = await context.engine.project(Float64Array.from(positions.flat()), calibratedView(options));
      return screen.filter((_, i) => i % 4 < 2);
    };

    test('give the pixels of their formulas', async () => {
      expectClose(await pixels(FISHEYE, toward(88), toward(100), toward(180)), [883.97, 500, 936.33, 500], 0.01);
      // sin θ / (cos θ + ξ), which ends at acos(−1 / ξ).
      expectClose(await pixels(camera('unified', [2, 0, 0, 0, 0]), toward(90), toward(121)), [625, 500], 0.01);
      expectClose(
        await pixels(PANORAMA, toward(-135), [0, 1, -1e-9], [1, -1, 0]),
        [89.5, 179.5, 719.5, 359.5, 539.5, 89.5],
        0.01,
      );
      const skewed = { width: 640, height: 480, fx: 500, fy: 500, cx: 320, cy: 240, skew: 2 };
      expectClose(await pixels(camera('brown-conrady', [-0.1, 0, 0, 0], skewed), [1, 1, 5]), [419.6, 339.2], 0.01);
      // s1 · r² is added to x, and s4 · r⁴ to y.
      const prism = [0, 0, 0, 0, 0, 0, 0, 0, 0.01, 0, 0, 0.02];
      expectClose(await pixels(camera('brown-conrady', prism), [1, 0, 1]), [752.5, 505], 0.01);
    });

    test('with a nearly shared root keep their whole picture, in order', async () => {
      const along = Array.from({ length: 1200 }, (_, i) => [i / 1200, i / 1200, 1]);
      const found = await pixels(SHARED, ...along);
      expect(found).toHaveLength(2400);
      expect(found.filter((value, i) => i > 1 && value <= found[i - 2])).toHaveLength(0);
      const outside = along.filter(([u]) => Math.abs(2 * u * u - 1.0061) > 0.06);
      expectClose(
        await pixels(SHARED, ...outside),
        outside.flatMap((point) => openCvPixel({ ...SHARED, ...SHARED.lens }, point)),
        0.01,
      );
    });

    test('that see to 90° take near, far and nearer from their centre, and leave w as it is', async () => {
      const view = calibratedView({ ...FISHEYE, near: 1, far: 3 });
      const positions = points(toward(100, 0.9), toward(100, 3.1), toward(100, 2.5), toward(100, 1.5), [0, 0, 0]);
      for (const each of [view, inOpenGL(view)]) {
        const { outcodes, positions: rows } = await context.engine.transform(positions, each);
        expect([...outcodes]).toEqual([Outcode.zLow, Outcode.zHigh, 0, 0, Outcode.zLow | Outcode.behind]);
        expectClose(rows.subarray(14, 16), [0.5, toward(100, 1.5)[2]], 1e-6);
      }
      const image = await context.engine.rasterize(positions, view);
      expect(image.sources[500 * 1000 + 936]).toBe(3);
      const shown = await context.engine.project(positions, view);
      expect([0.9, 1.1].map((tolerance) => [...hiddenPoints(shown, image, view, { tolerance })])).toEqual([
        [1, 0],
        [0, 0],
      ]);
    });

    test.each([...CAMERAS, ['a barrel', camera('brown-conrady', [-0.3, 0, 0, 0], { fx: 800, fy: 800 })]])(
      'segments through %s are polylines on their curves',
      async (_, options) => {
        const view = {
          ...calibratedView({ ...options, worldToCamera: POSE.toCamera, near: 0.7, far: 5 }),
          clipPlanes: [[0, 0, -1, 7]],
        };
        const positions = cloud(80, 3, { centre: POSE.toWorld([0, 0, 1]), radius: 4, type: Float64Array });
        const [bent, straight] = await context.engine.clipLines(positions, [view, { ...view, lens: undefined }]);
        expect(bent.count).toBeGreaterThan(2 * new Set(bent.sources).size);
        expectAgreement(positions, view, bent, { topology: 'list' });
        expectAgreement(positions, { ...view, lens: undefined }, straight, { topology: 'list' });
        // The comparison misses neither a chord nor a gap.
        const chord = { ...bent, screen: bent.screen.map((value, i) => (i === 4 ? value + 1 : value)) };
        const gap = {
          count: 0,
          sources: new Uint32Array(0),
          screen: new Float32Array(0),
          weights: new Float32Array(0),
        };
        for (const wrong of [chord, gap])
          expect(compareToReference(positions, view, wrong, { topology: 'list' }).ok).toBe(false);
      },
    );

    test('a segment leaves one side of a panorama and enters the other', async () => {
      const { screen } = await context.engine.clipLines(points([1, 0, -1], [-1, 0, -1]), calibratedView(PANORAMA));
      const xs = screen.filter((_, i) => i % 4 === 0);
      const drawn = xs.reduce((sum, x, i) => (i % 2 ? sum + Math.abs(x - xs[i - 1]) : sum), 0);
      expectClose([xs[0], xs.at(-1), drawn], [629.5, 89.5, 180], 0.05);
    });

    test.each(CAMERAS)('%s stays within the bound, keeps an upload whole, and is undone', async (_, options) => {
      const { engine } = context;
      const view = calibratedView({ ...options, worldToCamera: POSE.toCamera, far: 5 });
      const positions = cloud(3001, 7, { centre: POSE.toWorld([0, 0, 0.5]), radius: 4, type: Float64Array });
      const result = await engine.project(positions, view);
      expect(result.count).toBeGreaterThan(80);
      expect(expectAgreement(positions, view, result).worstPixels).toBeLessThan(0.01);
      expectAgreement(positions, view, await engine.transform(positions, view));
      expectAgreement(positions, view, await engine.rasterize(positions, view));
      const instances = Float64Array.from({ length: 16 * 3001 }, (_, i) =>
        i % 16 > 11 && i % 16 < 15 ? positions[3 * (i >> 4) + (i % 4)] : Number((i % 16) % 5 === 0),
      );
      expect((await engine.project(new Float32Array(3), { ...view, instances })).sources).toEqual(result.sources);

      const seen = Array.from(result.sources).flatMap((source) => [...positions.subarray(3 * source, 3 * source + 3)]);
      expectClose(unproject(result.screen, view), seen, 1e-3);
      const { origin, direction } = pickRay(result.screen.subarray(0, 2), view);
      const reach = Math.hypot(...origin.map((value, axis) => seen[axis] - value));
      expectClose(
        origin.map((value, axis) => value + reach * direction[axis]),
        seen.slice(0, 3),
        1e-3,
      );
    });
  },
  ENGINES.filter(({ shape }) => !shape),
);

test.each(CAMERAS)('a camera file holds %s', async (name, options) => {
  for (const given of [options, calibratedView(options)]) {
    const file = await writeCamera(given);
    expect(JSON.parse(new TextDecoder().decode(file)).version).toBe(name === 'a shared root' ? 1 : 2);
    const [read, made] = [await readCamera(file), calibratedView(options)];
    expect([[...read.matrix], read.lens]).toEqual([[...made.matrix], made.lens]);
  }
});
