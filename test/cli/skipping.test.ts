import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { calibratedView } from '../../src/camera/index.js';
import { openCloud, projectCloud } from '../../src/cloud/index.js';
import { createEngine } from '../../src/index.js';
import { CORNER, floorNodes, makeCopc } from '../io/make-copc.js';
import { makeLas } from '../io/make-las.js';
import { clipspace, inEmptyFolders, lasRecord, ok, rowsOf } from './support.js';

inEmptyFolders();

const [X, Y] = CORNER;
const nodes = floorNodes(2).map((node, i) => ({ ...node, color: [3000 * i, 65535, 0] }));
/** It sees 150 to 650 along x, and 200 to 600 along y. */
const VIEW = `--eye ${X + 400},${Y + 399},200 --target ${X + 400},${Y + 400},0 --fov 90 --size 50x40`;

/** Points along y = 400, under a header that puts them from x = `from` to `to`. */
function tile(xs, [from, to] = [Math.min(...xs), Math.max(...xs)], extra = 0) {
  const records = xs.map((x) => lasRecord(7, { xyz: [x, 400, 0], color: [x, 0, 65535], extra: Buffer.alloc(extra) }));
  const file = makeLas({ format: 7, records, offset: CORNER });
  for (const [i, value] of [X + to, X + from, Y + 400, Y + 400].entries()) file.writeDoubleLE(value, 179 + 8 * i);
  return file;
}

test.each([
  ['site.laz', 'csv,ply,png', ' --drop-hidden'],
  ['far.las site.laz far2.las near.las', 'png,depth.png', ''],
  ['far.las site.laz far2.las near.las', 'npy', ''],
])('%s gives the same %s as a whole read', async (files, endings, flags) => {
  const inputs = {
    'site.laz': makeCopc(nodes),
    'far.las': tile([900, 950]),
    'far2.las': tile([5]),
    'near.las': tile([300, 800]),
  };
  for (const [name, bytes] of Object.entries(inputs)) writeFileSync(name, bytes);
  const outputs = (stem) => endings.split(',').map((ending) => `${stem}.${ending}`);
  await ok(`project ${files} ${VIEW} -o ${outputs('part').join(' -o ')}${flags}`);
  await ok(`project ${files} ${VIEW} -o ${outputs('all').join(' -o ')}${flags} --read-all`);
  expect(outputs('part').map((path) => readFileSync(path))).toEqual(outputs('all').map((path) => readFileSync(path)));
});

test.each([{}, { onPoints: () => undefined }])('sources count the points that were skipped', async (options) => {
  const sources = [tile([900, 950]), makeCopc(nodes), tile([300])].map((source, i) => ({ source, name: `${i}.las` }));
  const cloud = await openCloud(sources);
  const worldToCamera = [1, 0, 0, 0, 0, -1, 0, 0, 0, 0, -1, 0, -X - 380, Y + 380, 100, 1];
  const view = calibratedView({ width: 40, height: 40, fx: 20, fy: 20, cx: 19.5, cy: 19.5, worldToCamera });
  const engine = await createEngine({ backend: 'wasm' });
  const whole = await projectCloud(engine, cloud, view, { ...options, depth: {} });
  expect(cloud.skipped).toBe(0);
  const part = await projectCloud(engine, cloud, view, { ...options, depth: {}, skipUnseen: true });
  engine.destroy();
  expect(part).toEqual(whole);
  // Of 63 points in the octree, nodes 2-1-1-0, 1-0-0-0 and the root are read, with 5, 3 and 5.
  expect(cloud.skipped).toBe(2 + 63 - 13);
  expect([...part.depth.sources].filter((source) => source < 100).sort()).toEqual([2 + 13, 2 + 63]);
});

test("a tile's bounds are not trusted if its first points are outside, nor under --read-all", async () => {
  writeFileSync('far.las', tile([900]));
  writeFileSync('stale.las', tile([400], [900, 950]));
  expect(rowsOf(await ok(`project far.las stale.las ${VIEW} -o -`)).map(([index]) => index)).toEqual([1]);

  writeFileSync('grown.las', tile([...Array(40).fill(900), 400], [900, 900], 60_000));
  const { stderr } = await clipspace(`project far.las grown.las ${VIEW} -o -`);
  expect(stderr).toMatch(/their file's bounds say otherwise; give --read-all/);
  const { stdout } = await clipspace(`project far.las grown.las ${VIEW} -o - --read-all`);
  expect(rowsOf(stdout).map(([index]) => index)).toEqual([41]);
});

test('a wrong octree is refused, and --read-all reads it', async () => {
  writeFileSync('site.laz', makeCopc([{ key: [1, 1, 0, 0], count: 1, at: [X + 400, Y + 400, 0] }]));
  expect(await clipspace(`project site.laz ${VIEW} -o -`)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/outside its COPC node.*--read-all/),
  });
  expect(rowsOf(await ok(`project site.laz ${VIEW} -o - --read-all`))).toHaveLength(1);
});

test('withheld points are counted in the whole file', async () => {
  writeFileSync('site.laz', makeCopc(nodes.map((node) => ({ ...node, flags: node.key[0] === 2 ? 4 : 0 }))));
  expect((await clipspace(`project site.laz ${VIEW} -o -`)).stderr).toMatch(/site.laz: 46 withheld points are/);
});

test('--detail stops at a level, and warns if it does nothing', async () => {
  writeFileSync('site.laz', makeCopc(nodes));
  const indices = rowsOf(await ok(`project site.laz ${VIEW} -o - --detail 50`)).map(([index]) => index);
  expect(indices).toEqual([58, 59, 60, 61, 62]);
  writeFileSync('near.las', tile([400]));
  expect((await clipspace(`project near.las ${VIEW} -o - --detail 1`)).stderr).toMatch(/--detail leaves no point out/);
});
