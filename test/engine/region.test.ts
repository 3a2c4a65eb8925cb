import { expect, test } from 'vitest';
import { compareToReference, createEngine, Outcode } from '../../src/index.js';
import { expectAgreement } from '../support/assert.js';
import { describeEngines, WITHOUT_SUBGROUPS } from '../support/engines.js';
import { FOLDING } from '../support/lenses.js';
import { star, windsOddly } from '../support/regions.js';
import { CAMERA, cloud, points } from '../support/scenes.js';

/** x and y are pixels. */
const FLAT = {
  matrix: [1 / 32, 0, 0, 0, 0, -1 / 32, 0, 0, 0, 0, 1, 0, -1, 1, 0, 1],
  viewport: { width: 64, height: 64 },
};
const positions = cloud(3001);

describeEngines(
  'a region',
  (context) => {
    test('keeps the points that its outline winds around an odd number of times, in each view', async () => {
      const zigzag = Array.from({ length: 4096 }, (_, i) => [(i * 100) / 4096, i % 2 ? -5 : 105 - (i % 6)]).flat();
      const regions = [star(5), star(301, 7), zigzag, undefined, [-1e9, -1e9, 1e9, 1e9, 1e9, -1e9], [7, 7, 7, 7, 7, 7]];
      const views = regions.map((region) => ({ ...CAMERA, region }));
      const results = await context.engine.project(positions, views);
      const { sources, screen } = results[3];
      for (const [i, region] of regions.entries()) {
        expectAgreement(positions, views[i], results[i]);
        // The zigzag's teeth are so fine that some points lie within rounding of one.
        if (!region || region === zigzag) continue;
        const expected = sources.filter((_, row) => windsOddly(region, screen[4 * row], screen[4 * row + 1]));
        expect(results[i].sources).toEqual(expected);
      }
      expect(results.map(({ count }) => count > 100)).toEqual([true, true, true, true, true, false]);
    });

    test('shares no point with a region on the other side of an edge', async () => {
      const grid = points(...Array.from({ length: 81 }, (_, i) => [i % 9, Math.floor(i / 9), 0.5]));
      const halves = [
        [0, 0, 8, 0, 8, 8],
        [0, 0, 8, 8, 0, 8],
      ];
      const [upper, lower] = await context.engine.project(
        grid,
        halves.map((region) => ({ ...FLAT, region })),
      );
      expect([upper.count, lower.count, new Set([...upper.sources, ...lower.sources]).size]).toEqual([36, 28, 64]);
    });

    test('keeps the same points where each tile covers a few pixels, inside, outside and across the outline', async () => {
      // Sixteen patches of 64 × 64 points, off the whole pixels where the corners lie.
      const patches = Float32Array.from({ length: 3 * 16 * 4096 }, (_, i) => {
        const point = Math.floor(i / 3);
        const [column, row] = [64 * ((point >> 12) & 3) + (point & 63), 64 * (point >> 14) + ((point >> 6) & 63)];
        return [column / 4 + 0.0713, row / 4 + 0.0319, 0.5][i % 3];
      });
      const stairs = Array.from({ length: 40 }, (_, i) => [60 + (i % 2), 3 + i, 60 + (i % 2), 4 + i]).flat();
      const regions = [
        [2, 3, 62, 1, 58, 21, 63, 25, 57, 30, 61, 61, 3, 60],
        [2, 2, 60, 2, 60, 24, 8, 24, 8, 40, 60, 40, 60, 61, 2, 61],
        [1, 3, ...stairs, 1, 43],
        [4, 4, 60, 4, 60, 60, 4, 60, 4, 4, 60, 4, 60, 30, 4, 30],
        Array.from({ length: 60 }, (_, i) => (i % 2 ? [i + 3, 62] : [i + 1, 2])).flat(),
      ];
      for (const region of regions) {
        const all = Uint32Array.from({ length: patches.length / 3 }, (_, i) => i);
        const expected = all.filter((i) => windsOddly(region, patches[3 * i], patches[3 * i + 1]));
        const { sources } = await context.engine.project(patches, { ...FLAT, region });
        expect(sources.length).toBe(expected.length);
        expect(sources.findIndex((source, row) => source !== expected[row])).toBe(-1);
      }
    });

    test('has its own bit, in any space, and cuts images and what a lens shows', async () => {
      const viewport = { x: 5, y: -3, width: 90, height: 100, origin: 'bottom-left' };
      const view = { ...CAMERA, viewport, region: star(5, 2, 70) };
      for (const space of ['screen', 'clip']) {
        const result = await context.engine.transform(positions, view, { space });
        expectAgreement(positions, view, result, { space });
        expect(result.outcodes).toContain(32768);
        expect(result.outcodes.some((code) => code & Outcode.behind && code & Outcode.region)).toBe(false);
      }
      expectAgreement(positions, view, await context.engine.rasterize(positions, view));
      const ahead = cloud(2001, 2, { centre: [0, 0, 6], radius: 5 });
      const bent = { ...FOLDING, region: star(5).map((at) => 5 * at) };
      const seen = await context.engine.project(ahead, bent);
      expect(seen.count).toBeGreaterThan(20);
      expectAgreement(ahead, bent, seen);
    });
  },
  WITHOUT_SUBGROUPS,
);

test('the comparison finds a region that was not applied', async () => {
  const all = await (await createEngine({ backend: 'reference' })).project(positions, CAMERA);
  expect(compareToReference(positions, { ...CAMERA, region: star(5) }, all).messages[0]).toMatch(/outcode is 32768/);
});

test.each([
  ['project', [0, 0, 1, 1], /view.region has 4 numbers/],
  ['project', [0, 0, 1, 1, 2, 0, 3], /view.region has 7 numbers/],
  ['project', [0, 0, 1, NaN, 2, 0], /view.region\[3\] is NaN/],
  ['project', [0, 0, 1, 1e12, 2, 0], /view.region\[3\]/],
  ['project', null, /view.region is null/],
  ['project', new Float32Array(8194), /corners in view.region is 4,097/],
  ['clipLines', star(5), /cannot cut segments/],
])('%s refuses a bad region', async (operation, region, message) => {
  const engine = await createEngine({ backend: 'reference' });
  await expect(engine[operation](cloud(6), { ...CAMERA, region })).rejects.toThrow(message);
});
