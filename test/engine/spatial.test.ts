import { expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { createEngine } from '../../src/index.js';
import { expectAgreement, expectSameBytes } from '../support/assert.js';
import { describeEngines, WITHOUT_SUBGROUPS } from '../support/engines.js';
import { star } from '../support/regions.js';
import { CAMERA, cloud, DYADIC, lookFrom, points, random, SQUARE } from '../support/scenes.js';

const EMPTY = 0xffffffff;
const SPATIAL = { order: 'spatial' };
const SITE = [500_000, 4_000_000, 100];

/** Level ground of 200 m in no order, with a few points that are not finite. */
function ground(count) {
  const next = random(5);
  const positions = Float64Array.from(
    { length: 3 * count },
    (_, i) => SITE[i % 3] + (i % 3 < 2 ? 200 * next() - 100 : 0),
  );
  for (const i of [0, 301, 9002]) positions[i] = i % 2 ? NaN : Infinity;
  return positions;
}
const at = (x, y, z) => [SITE[0] + x, SITE[1] + y, SITE[2] + z];
const LENS = mat4d.perspective(1, 1, 0.5, 1000);
const OBLIQUE = { matrix: lookFrom(LENS, at(0, -120, 60), at(0, -20, 0)), viewport: SQUARE };
/** Every point is as deep as every other. */
const PLAN = {
  matrix: lookFrom(mat4d.ortho(-90, 90, -90, 90, 1, 99), at(0, 0, 50), SITE, [0, 1, 0]),
  viewport: SQUARE,
};
const filled = ({ sources }) => sources.filter((source) => source !== EMPTY).length;

describeEngines(
  'a spatial upload',
  (context) => {
    const positions = ground(20_011);

    test('gives what a plain one gives, with the sources and the ties of the order given', async () => {
      const { engine } = context;
      const [plain, sorted] = [await engine.upload(positions), await engine.upload(positions, SPATIAL)];
      const instances = Float64Array.from([...mat4d.translation([3, 0, -1]), ...mat4d.translation([0, 5, 1])]);
      for (const view of [OBLIQUE, PLAN, { ...PLAN, instances }, { ...OBLIQUE, region: star(5, 2, 20) }]) {
        const options = { firstSource: 4_000_000_000 };
        expectSameBytes(await engine.rasterize(sorted, view, options), await engine.rasterize(plain, view, options));
        const rows = await engine.project(sorted, view);
        expect(rows.sources.slice().sort()).toEqual((await engine.project(plain, view)).sources);
        expectAgreement(positions, view, rows, SPATIAL);
      }
      const views = [OBLIQUE, { ...PLAN, instances }];
      const [a, b] = [await engine.transform(sorted, views), await engine.transform(plain, views)];
      for (const i of [0, 1]) expectSameBytes(a[i], b[i]);
    });

    test('draws no more than its budget, and the same each time', async () => {
      const { engine } = context;
      const sorted = await engine.upload(positions, SPATIAL);
      const view = { ...PLAN, viewport: { width: 400, height: 400 } };
      const image = await engine.rasterize(sorted, view, { budget: 1000 });
      // The view holds 81% of the ground.
      expect(filled(image)).toBeGreaterThan(750);
      expect(filled(image)).toBeLessThan(870);
      expectAgreement(positions, view, image, { ...SPATIAL, budget: 1000 });
      expectSameBytes(await engine.rasterize(sorted, view, { budget: 1000 }), image);
      expect(filled(await engine.rasterize(sorted, OBLIQUE, { budget: 0 }))).toBe(0);
      expectSameBytes(
        await engine.rasterize(sorted, OBLIQUE, { budget: 20_011 }),
        await engine.rasterize(sorted, OBLIQUE),
      );
    });

    test('takes no points, points that all coincide, and none that is finite', async () => {
      const { engine } = context;
      for (const [given, count] of [
        [points(), 0],
        [new Float32Array(900).fill(-2), 300],
        [new Float32Array(900).fill(NaN), 0],
      ]) {
        const sorted = await engine.upload(given, SPATIAL);
        expect((await engine.project(sorted, DYADIC)).sources.slice().sort()).toEqual(
          Uint32Array.from({ length: count }, (_, i) => i),
        );
        expect(filled(await engine.rasterize(sorted, DYADIC, { budget: 5 }))).toBe(Math.min(1, count));
      }
    });

    test('picks the nearest point within the radius, and of equals the first', async () => {
      const { engine } = context;
      // The middle is (50, 50). Float32 depth cannot tell the last three apart.
      const view = { matrix: mat4d.perspective(Math.PI / 2, 1, 0.01, Infinity), viewport: SQUARE };
      const few = points([0.12, 0.12, -2], [0, 0, 1], [0, 0, -1000.5], [10, 0, -1000], [0, 10, -1000]);
      const [x, y] = [50, 50];
      for (const input of [few, await engine.upload(few, SPATIAL)]) {
        const found = async (radius, seen = view) => [...(await engine.pick(input, seen, { x, y, radius })).sources];
        expect([await found(0), await found(4), await found(4.3)]).toEqual([[2], [3], [0]]);
        expect(await found(9, { ...view, reversedDepth: true })).toEqual([2]);
        expect(await found(4, { ...view, region: [40, 40, 60, 40, 60, 49.9, 40, 49.9] })).toEqual([4]);
        const [hit, miss] = await engine.pick(input, [view, { ...view, viewport: { ...SQUARE, x: 20 } }], {
          x,
          y,
          radius: 0,
        });
        expect([hit.count, hit.screen[3], miss.count, miss.screen.length]).toEqual([1, 1000.5, 0, 0]);
      }
    });
  },
  WITHOUT_SUBGROUPS,
);

test('a budget is spent evenly over the screen, though the cloud is not even and has a stray point', async () => {
  const engine = await createEngine({ backend: 'wasm' });
  const positions = Float32Array.from(ground(600_000), (value, i) => value - SITE[i % 3]);
  // Two points in three move to the western half.
  for (let i = 3; i < positions.length; i += 3) if (i % 9) positions[i] = -Math.abs(positions[i]);
  positions.set([3e7, 1e7, 2e6], 30);
  const sorted = await engine.upload(positions, SPATIAL);
  const view = { matrix: lookFrom(LENS, [0, -60, 80], [0, -25, 0]), viewport: { width: 1000, height: 1000 } };
  const { sources } = await engine.rasterize(sorted, view, { budget: 20_000 });
  const quarters = [0, 0, 0, 0];
  for (const [i, source] of sources.entries())
    quarters[2 * Number(i >= 500_000) + Number(i % 1000 >= 500)] += Number(source !== EMPTY);
  expect(Math.min(...quarters)).toBeGreaterThan(2000);
  expect(Math.max(...quarters) / Math.min(...quarters)).toBeLessThan(1.4);
  // It is large enough for threads, which change nothing.
  const plain = await engine.upload(positions);
  expectSameBytes(
    await engine.rasterize(sorted, view, { pointSize: 2 }),
    await engine.rasterize(plain, view, { pointSize: 2 }),
  );
  engine.destroy();
});

test('what does not apply is refused', async () => {
  const engine = await createEngine({ backend: 'reference' });
  const sorted = await engine.upload(cloud(6), SPATIAL);
  const refusals = [
    [engine.upload(cloud(6), { order: 'morton' }), 'order'],
    [engine.project(sorted, [CAMERA, { ...CAMERA, range: { first: 0, count: 1 } }]), 'views[1].range'],
    [engine.clipLines(sorted, CAMERA), 'input'],
    [engine.rasterize(cloud(6), CAMERA, { budget: 3 }), 'budget'],
    [engine.rasterize(sorted, CAMERA, { budget: 0.5 }), 'budget'],
    [engine.project(sorted, CAMERA, { budget: 3 }), 'budget'],
    [engine.pick(sorted, CAMERA), 'options'],
    [engine.pick(sorted, CAMERA, { x: 1, y: NaN, radius: 1 }), 'y'],
    [engine.pick(sorted, CAMERA, { x: 1, y: 1, radius: -1 }), 'radius'],
  ];
  await Promise.all(
    refusals.map(([call, field]) => expect(call).rejects.toMatchObject({ code: 'invalid-input', field })),
  );
});
