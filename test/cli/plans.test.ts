import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Inputs } from '../../src/cli/inputs.js';
import { clipspace, inEmptyFolders, ok, readPng, rowsOf, writeTable } from './support.js';

inEmptyFolders();

const [EAST, NORTH] = [500_000, 5_400_000];
const POINTS = [
  [1.25, 1.25, 5],
  [9.75, 2.25, 7],
  [4.25, 6.75, 9.25],
].map(([x, y, z]) => [EAST + x, NORTH + y, z]);
const survey = () => writeTable('p.csv', 'x,y,z', POINTS);
const pixels = async (flags) =>
  rowsOf(await ok(`project p.csv --parallel ${flags} -o -`)).map((row) =>
    row.slice(0, 3).map((value) => Number(value.toFixed(3))),
  );
const numbersIn = (path) => readFileSync(path, 'utf8').trim().split('\n').map(Number);

test('a plan has a world file that names the centre of its first pixel', async () => {
  survey();
  await ok('project p.csv --parallel --pixel-size 0.5 -o plan.png -o plan.depth.png');
  for (const path of ['plan.pgw', 'plan.depth.pgw'])
    expect(numbersIn(path)).toEqual([0.5, 0, 0, -0.5, EAST + 1.25, NORTH + 6.75]);
  const { width, height, at } = readPng('plan.depth.png');
  expect([width, height]).toEqual([18, 12]);
  expect([at(6, 0), at(17, 9), at(0, 11)].flat()).toEqual([1, 2.25 * 256, 4.25 * 256]);
});

test.each(['--azimuth 30 --pixel-size 0.1', '--size 40x30', '--elevation -90 --size 40x30 --zoom 0.5'])(
  'the world file takes pixels back to their points: %s',
  async (flags) => {
    survey();
    const rows = await pixels(`${flags} -o plan.png`);
    const [a, d, b, e, c, f] = numbersIn('plan.pgw');
    expect(rows).toHaveLength(3);
    for (const [index, x, y] of rows) {
      expect(a * (x - 0.5) + b * (y - 0.5) + c).toBeCloseTo(POINTS[index][0], 2);
      expect(d * (x - 0.5) + e * (y - 0.5) + f).toBeCloseTo(POINTS[index][1], 2);
    }
  },
);

test('an elevation and a section are to scale, and have no world file', async () => {
  survey();
  // From the east, north is to the right. The picture spans 1 to 7 north, and 4 to 10 up.
  expect((await pixels('--pixel-size 1 --elevation 0 --azimuth 90 -o east.png')).flat()).toEqual([
    0, 0.25, 5, 1, 1.25, 3, 2, 5.75, 0.75,
  ]);
  expect(existsSync('east.pgw')).toBe(false);
  const cut = `--eye ${EAST},${NORTH + 2},0 --target ${EAST},${NORTH + 3},0 --pixel-size 0.5 --size 100x100`;
  expect(await pixels(`${cut} --far 1`)).toEqual([[1, 69.5, 36]]);
  expect((await pixels(cut)).map(([index]) => index)).toEqual([1, 2]);
  expect(await pixels('--pixel-size 1 --near 1 --far 3')).toEqual([[1, 8.75, 4.75]]);
});

test('a section of a mesh has room for faces whose corners lie outside it', async () => {
  writeFileSync('m.obj', 'v 0.5 0.5 -5\nv 7.5 0.5 5\nv 0.5 3.5 5\nf 1 2 3\n');
  await clipspace('project m.obj --parallel --pixel-size 1 --eye 0,0,1 --target 0,0,0 --far 2 -o cut.png');
  expect(readPng('cut.png')).toMatchObject({ width: 8, height: 4 });
});

test("a plan's world file is not left in silence beside another picture", async () => {
  survey();
  await ok('project p.csv --parallel --pixel-size 1 -o o.png');
  expect((await clipspace('project p.csv --size 20x20 -o o.png')).stderr).toContain('o.pgw is of an earlier picture');
});

test('with y up, a plan looks down y', async () => {
  writeTable('p.csv', 'x,y,z', ['0.5,0,0.5', '3.5,1,2.5']);
  expect((await pixels('--pixel-size 1 --up y')).flat()).toEqual([0, 0.5, 0.5, 1, 3.5, 2.5]);
});

test.each([
  ['--pixel-size 1', 2, '--pixel-size needs --parallel'],
  ['--parallel --fov 30', 2, 'cannot be used with'],
  ['--parallel --pixel-size 0.001', 1, 'give 0.0013 or more'],
  ['--parallel --pixel-size 1e-7', 1, '(see --pixel-size)'],
])('%s is refused', async (flags, wanted, message) => {
  survey();
  const { code, stderr } = await clipspace(`project p.csv ${flags} -o o.png`);
  expect([code, existsSync('o.png'), existsSync('o.pgw')]).toEqual([wanted, false, false]);
  expect(stderr).toContain(message);
});

test('more files than stay open are one cloud, and one that is replaced meanwhile is noticed', async () => {
  const names = Array.from({ length: 40 }, (_, i) => `${i}.csv`);
  for (const [i, name] of names.entries()) writeTable(name, 'x,y,z', [`${i + 0.5},0.5,0`, `${i + 0.5},1.5,0`]);
  const rows = rowsOf(await ok(`project ${names.join(' ')} --parallel --pixel-size 1 -o -`));
  expect(rows.map(([index, x]) => [index, Math.floor(x)])).toEqual(Array.from({ length: 80 }, (_, i) => [i, i >> 1]));
  expect(await ok('info 0.csv 1.csv')).toContain('1.csv: 2 from index 2');

  const inputs = new Inputs({ stdin: () => process.stdin });
  const last = (await inputs.openAll(names)).at(-1);
  writeFileSync('new', 'x,y,z\n1,2,3\n');
  renameSync('new', last.name);
  await expect(last.blob.arrayBuffer()).rejects.toThrow('the file changed');
  inputs.close();
});
