import { expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { fuzz, rejection, streamOf } from './support.js';

const bytesOf = (rows) => Buffer.from(Float32Array.from(rows.flat()).buffer);
const sweep = (count, rest) => Array.from({ length: count }, (_, i) => [i / 3, 5 - i / 7, -1.7, ...rest(i)]);
// With these counts the size suits both layouts.
const kitti = sweep(100, (i) => [i / 100]);
const nuscenes = sweep(80, (i) => [i, i % 32]);
const column = (rows, index) => Float32Array.from(rows, (row) => row[index]);

test.each(['a.bin', 'A.BIN', undefined])('the values tell the layout of %s', async (name) => {
  expect(await readGeometry(streamOf(bytesOf(kitti), 7), { name })).toEqual({
    up: 'z',
    positions: Float32Array.from(kitti.flatMap((row) => row.slice(0, 3))),
    attributes: { intensity: column(kitti, 3) },
  });
  const { attributes } = await readGeometry(bytesOf(nuscenes), { name });
  expect(attributes).toEqual({ intensity: column(nuscenes, 3), ring: column(nuscenes, 4) });
});

const countOf = async (bytes, options) => (await readGeometry(bytes, options)).positions.length / 3;

test('where the values do not tell, the size, the name or the option does', async () => {
  const ones = (floats) => bytesOf(Array(floats).fill(1));
  expect(await countOf(ones(8), { name: 'a.bin' })).toBe(2);
  expect(await countOf(ones(15), { name: 'a.bin' })).toBe(3);
  expect(await countOf(ones(20), { name: 'a.pcd.bin' })).toBe(4);
  expect(await countOf(ones(20), { name: 'a.pcd.bin', format: 'kitti' })).toBe(5);
  expect(await countOf(ones(20), { format: 'nuscenes' })).toBe(4);
  expect((await rejection(ones(20), 'a.bin')).message).toMatch(/suit both KITTI and nuScenes; set the format option/);
});

test('a sweep that is cut to a size that suits the other layout is still cut', async () => {
  const cut = bytesOf(kitti).subarray(0, -20);
  for (const source of [cut, streamOf(cut, 100)]) {
    expect((await rejection(source, 'a.bin')).message).toMatch(/^a.bin, byte 1,580: .* after 98 KITTI points/);
  }
});

test.each([
  ['three floats a point', bytesOf(sweep(80, () => []))],
  ['integers', Buffer.from(Uint32Array.from({ length: 80 }, (_, i) => i).buffer)],
])('a .bin of %s is refused', async (_, bytes) => {
  expect((await rejection(bytes, 'a.bin')).message).toContain('not those of a KITTI or nuScenes sweep');
});

test.each([[[0xff, 0xfe]], [[0xfe, 0xff]], [[0xef, 0xbb, 0xbf]]])(
  'floats may start as the mark %j does',
  async (mark) => {
    const bytes = bytesOf(kitti.toReversed());
    bytes.set(mark);
    expect((await readGeometry(bytes)).positions[0]).toBe(bytes.readFloatLE(0));
  },
);

test('survives mutation', async () => {
  expect(await fuzz(bytesOf(kitti), 200)).toBeGreaterThan(0);
  expect(await fuzz(bytesOf(nuscenes), 200, { format: 'nuscenes' })).toBeGreaterThan(0);
});
