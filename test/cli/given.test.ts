// Nothing that a user gives is passed over in silence.
import * as fs from 'node:fs';
import { Writable } from 'node:stream';
import { encode } from 'fast-png';
import { beforeEach, expect, test } from 'vitest';
import { main } from '../../src/cli/main.js';
import { readGeometry } from '../../src/io/index.js';
import { makeLas } from '../io/make-las.js';
import {
  clipspace,
  inEmptyFolders,
  lasRecord,
  ok,
  PINHOLE,
  readPng,
  rowsOf,
  writeCameras,
  writeTable,
} from './support.js';

inEmptyFolders();
beforeEach(() => {
  writeCameras('c.json', PINHOLE);
  writeTable('p.csv', 'x,y,z', ['1,0,2', '4,0,8', '-2,2,10']);
});
const SEEN = 'project p.csv --camera c.json';
const blank = (width, height) => encode({ width, height, channels: 1, data: new Uint8Array(width * height) });
const warning = (text) => ({ code: 0, stderr: `clipspace: warning: ${text}\n` });

test('several outputs hold what each holds alone', async () => {
  fs.writeFileSync('m.obj', 'v 0 0 2\nv 1 0 2\nv 0 1 3\nv 0 0 9\nf 1 2 3\n');
  const line = 'project m.obj --camera c.json';
  const own = {
    csv: ' --drop-hidden',
    npy: ' --drop-hidden',
    ply: ' --drop-hidden',
    png: ' --color-by depth',
    'depth.png': ' --depth-scale 100',
    svg: '',
    'camera.json': '',
  };
  const all = Object.keys(own).map((ending) => `-o all.${ending}`);
  const printed = await ok(`${line} ${all.join(' ')} -o - --drop-hidden --color-by depth --depth-scale 100`);
  for (const [ending, flags] of Object.entries(own)) {
    await ok(`${line} -o one.${ending}${flags}`);
    expect(fs.readFileSync(`all.${ending}`).equals(fs.readFileSync(`one.${ending}`)), ending).toBe(true);
  }
  expect(rowsOf(printed).map(([index]) => index)).toEqual([0, 1, 2]);
});

test('several outputs take one pass, and each gets its summary', async () => {
  writeTable('p.csv', 'x,y,z', ['1.000000000,0.000000000,2.000000000\n'.repeat(70_000)]);
  const { stderr } = await clipspace(`${SEEN} -o a.npy -o b.png -o c.depth.png --point-size 2`, { isTTY: true });
  const shares = stderr.match(/\d+(?=%)/g).map(Number);
  expect(shares.every((share, i) => i === 0 || share > shares[i - 1])).toBe(true);
  expect(stderr.match(/Wrote .*(?= in)/g)).toEqual([
    'Wrote a.npy: 70,000 points',
    'Wrote b.png: 1 point',
    'Wrote c.depth.png: 4 filled pixels',
  ]);
});

test.each([
  [1, '-o b.depth.png --depth-scale 10000', '(see --depth-scale)'],
  [1, '-o absent/b.png', 'there is no folder absent'],
  [2, '-o b.npy --cull back', '--cull is not for .csv, .npy, but for .svg'],
  [2, '-o link.png', 'a.csv and link.png are one file'],
])('if one output fails, none is written: %i for %s', async (wanted, flags, message) => {
  fs.writeFileSync('a.csv', 'old');
  fs.symlinkSync('a.csv', 'link.png');
  const before = fs.readdirSync('.');
  const { code, stderr } = await clipspace(`${SEEN} -o a.csv ${flags}`);
  expect([code, stderr]).toEqual([wanted, expect.stringContaining(message)]);
  expect([fs.readdirSync('.'), fs.readFileSync('a.csv', 'utf8')]).toEqual([before, 'old']);
});

test('a file that is named twice is written once', async () => {
  expect(await clipspace(`${SEEN} -o a.csv -o ./a.csv`)).toMatchObject(
    warning('-o names a.csv twice; it is written once'),
  );
  expect((await clipspace(`${SEEN} -o - -o -`)).stdout).toBe(fs.readFileSync('a.csv', 'utf8'));
});

test('a pipe that closes does not cost the files', async () => {
  const closed = () => new Writable({ write: (_, __, done) => done(Object.assign(new Error(), { code: 'EPIPE' })) });
  const host = { stdout: closed(), stderr: closed(), signal: new AbortController().signal };
  expect(await main(`${SEEN} -o - -o a.csv`.split(' '), host)).toBe(0);
  expect(rowsOf(fs.readFileSync('a.csv', 'utf8')).length).toBe(3);
});

test('a flag that is given twice keeps its last value, and warns', async () => {
  fs.writeFileSync('a.png', blank(100, 80));
  fs.writeFileSync('b.png', blank(50, 40));
  expect(await clipspace(`${SEEN} --image a.png --image=b.png -o o.png -q`)).toMatchObject(
    warning('--image is given more than once; using b.png, and not a.png'),
  );
  expect(readPng('o.png').width).toBe(50);
  expect(await clipspace('info p.csv --json --json')).toMatchObject(warning('--json is given more than once'));
});

test("a range for the file's own colours is said to be unused", async () => {
  writeTable('p.csv', 'x,y,z,red,green,blue', ['1,0,2,9,99,199']);
  expect(await clipspace(`${SEEN} --color-by color --color-range 0,9 -o o.png`)).toMatchObject(
    warning('--color-range is not used, since --color-by color has no ramp'),
  );
  expect(readPng('o.png').at(75, 40)).toEqual([9, 99, 199]);
});

test("the photo's camera has the longest name that ends its path", async () => {
  fs.mkdirSync('photos/rear', { recursive: true });
  fs.writeFileSync('photos/rear/1.png', blank(64, 48));
  fs.writeFileSync('cameras.txt', '1 PINHOLE 64 48 50 50 32 24');
  fs.writeFileSync('images.txt', '1 1 0 0 0 0 0 0 1 1.png\n\n2 1 0 0 0 -1 0 0 1 rear/1.png\n\n');
  const [[, x]] = rowsOf(await ok('project p.csv --camera . --image photos/rear/1.png -o -'));
  expect(x).toBeCloseTo(31.5, 3);
});

test("a reader's warning is said once, however many passes there are", async () => {
  const records = [0, 1, 2].map((x) => lasRecord(0, { xyz: [x, 0, 5] }));
  fs.writeFileSync('a.las', makeLas({ records }));
  const { code, stderr } = await clipspace(
    'project a.las --columns x,y,z --size 64x64 --drop-hidden -o a.csv -o a.png',
  );
  expect([code, stderr]).toEqual([0, expect.stringMatching(/^clipspace: warning: a\.las.*columns.*\n$/)]);
});

test.each([0, 6])('withheld points of LAS format %i are left out unless asked for', async (format) => {
  const records = [0, 1, 2].map((x) => lasRecord(format, { xyz: [x, 0, 5], withheld: x === 1 }));
  fs.writeFileSync('w.las', makeLas({ format, records }));
  const line = 'project w.las --camera c.json -o - -o o.depth.png';
  const held = (csv) => [rowsOf(csv).map(([index]) => index), readPng('o.depth.png').data.filter(Boolean).length];
  const without = await clipspace(line);
  expect(without).toMatchObject(warning('w.las: 1 withheld point is left out; --keep-withheld keeps such points'));
  expect(held(without.stdout)).toEqual([[0, 2], 2]);
  expect(held(await ok(`${line} --keep-withheld`))).toEqual([[0, 1, 2], 3]);

  fs.writeFileSync('w.las', makeLas({ format, records: [records[1]] }));
  expect((await clipspace(line)).stderr).toContain('1 of the 1 points in w.las are withheld');
  expect(JSON.parse(await ok('info w.las --json'))).toMatchObject({ count: 1, min: [1, 0, 5] });
});

test("the PLY of a sweep keeps the sweep's up axis", async () => {
  fs.writeFileSync('s.bin', Float32Array.of(0, 0, 0, 0, 9, 0, 0, 0, 0, 9, 0, 0, 0, 0, 2, 0));
  const first = await ok('project s.bin --format kitti -o s.ply -o -');
  expect((await readGeometry(fs.readFileSync('s.ply'))).up).toBe('z');
  expect(await ok('project s.ply -o -')).toBe(first);
});
