import { expect, test, vi } from 'vitest';
import { previewCloud, readCloud } from '../../src/cloud/index.js';
import { LazDecoder } from '../../src/io/geometry/las/laz-decoder.js';
import { lasRecord } from '../cli/support.js';
import { makeLas, makeLaz } from '../io/make-las.js';

/** Point i lies at x = `x` + i, from one of 32 lasers in turn, which is its y and its red. Every fifth is withheld. */
function sweep(count, x) {
  const records = Array.from({ length: count }, (_, i) =>
    lasRecord(2, { xyz: [x + i, i % 32, 0], color: [257 * (i % 32), 0, 65535], withheld: i % 5 === 0 }),
  );
  return makeLas({ format: 2, records });
}
const column = (values, at) => [...values.filter((_, i) => i % 3 === at)];

test('a preview comes from all over its tiles and from every laser, with the attributes of its points', async () => {
  const files = [sweep(6400, 0), sweep(3200, 6400)];
  const { total, positions, attributes, up } = await previewCloud(files, { points: 300, keepWithheld: true });
  expect([total, positions.length / 3, up]).toEqual([9600, 300, 'z']);
  expect(column(positions, 0).map((x) => Math.floor(x / 32))).toEqual([...Array(300).keys()]);
  expect(new Set(column(positions, 1)).size).toBe(32);
  expect(column(attributes.color, 0)).toEqual(column(positions, 1));
  expect(Object.keys(attributes)).toEqual(Object.keys((await readCloud(files)).attributes));

  const shown = await previewCloud(files, { points: 300 });
  expect(column(shown.positions, 0)).toEqual(column(positions, 0).map((x) => (x % 5 ? x : NaN)));
});

test('of LAZ, only the start of each chunk is decoded', async () => {
  const records = Array.from({ length: 8 }, (_, i) => lasRecord(6, { xyz: [i, 0, 0] }));
  const decode = vi.spyOn(LazDecoder.prototype, 'decode');
  const { positions } = await previewCloud(makeLaz({ format: 6, records, repeat: 128 }), { points: 16, threads: 1 });
  expect(column(positions, 0)).toEqual([0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7]);
  // Opening the file reads its first points.
  expect(decode.mock.calls.slice(-8).map(([rows]) => rows)).toEqual(Array(8).fill(2));
  decode.mockRestore();
});

test('there is none of few points or of another format, and a bad number is refused', async () => {
  expect(await previewCloud(sweep(100, 0), { points: 100 })).toBe(undefined);
  expect(await previewCloud([sweep(100, 0), new File(['x,y,z\n1,2,3\n'], 'a.csv')], { points: 5 })).toBe(undefined);
  await expect(previewCloud(sweep(100, 0), { points: 0 })).rejects.toMatchObject({ field: 'options.points' });
});
