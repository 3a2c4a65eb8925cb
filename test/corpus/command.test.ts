import { expect, test } from 'vitest';
import { clipspace, inEmptyFolders, ok, readPng, rowsOf } from '../cli/support.js';
import { expectClose } from '../support/assert.js';
import { dataPath, expected } from './shared.js';

inEmptyFolders();
const [scan, calibration, photo] = ['bin', 'txt', 'png'].map((end) => dataPath(`lidar-camera/kitti/000000.${end}`));
const kitti = (output) => ok(['project', scan, '--camera', calibration, '--image', photo, '-o', output]);
const { width, height, visible, samples } = expected('real-cameras.json')['kitti/000000'];

test('KITTI as a table', async () => {
  const rows = new Map(rowsOf(await kitti('-')).map(([index, x, y, , w]) => [index, [x, y, w]]));
  expect(Math.abs(rows.size - visible)).toBeLessThanOrEqual(2);
  for (const [index, sample] of Object.entries(samples)) expectClose(rows.get(Number(index)), sample, 0.01);
});

test('KITTI as a depth map', async () => {
  await kitti('out.depth.png');
  const map = readPng('out.depth.png');
  expect([map.width, map.height, map.depth]).toEqual([width, height, 16]);
  for (const [x, y, w] of Object.values(samples)) expectClose(map.at(Math.round(x), Math.round(y)), [256 * w], 0.52);
});

test('KITTI over its photo', async () => {
  await kitti('out.png');
  const [before, after] = [photo, 'out.png'].map(readPng);
  for (const [x, y] of Object.values(samples).map((sample) => sample.map(Math.round))) {
    expect(after.at(x, y)).not.toEqual(before.at(x, y));
  }
  // The scanner does not reach the top of the photo.
  const top = ({ data }) => Buffer.from(data.subarray(0, 3 * width * 100));
  expect(top(after).equals(top(before))).toBe(true);
});

/** What some files hold that is not read, or is easily misread. The others give no warning. */
const WARNINGS = {
  'las/epsg_4326.las': /degrees of longitude/,
  'las/extrabytes.las': /no type are not read: 7/,
  'las/unregistered_extra_bytes.las': /no type are not read: 4/,
  'pcd/table_scene_mug_stereo_textured.pcd': /VIEWPOINT/,
  'ply/Box_crlf.ply': /not read: "material"/,
};

test.each(Object.entries(expected('files.json')).filter(([, { count }]) => count))('info on %s', async (name, file) => {
  const { code, stdout, stderr } = await clipspace(['info', dataPath(name), '--json']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringMatching(WARNINGS[name] ?? /^$/) });
  const { count, triangles, min, max } = JSON.parse(stdout);
  if (file.triangles) expect(triangles).toBe(file.triangles);
  expect(count).toBe(file.count);
  const extent = Math.max(...file.max.map((value, axis) => value - file.min[axis]));
  expectClose([...min, ...max], [...file.min, ...file.max], 1e-5 * extent);
});
