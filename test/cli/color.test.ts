import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { encode } from 'fast-png';
import { beforeEach, describe, expect, test } from 'vitest';
import { readGeometry, readLasMetadata } from '../../src/io/index.js';
import { makeLas } from '../io/make-las.js';
import { clipspace, inEmptyFolders, lasRecord, ok, writeTable } from './support.js';

inEmptyFolders();

const [RED, GREEN, BLUE, OWN] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [9, 8, 7],
];
const RUN = 'color scan.csv --camera model --images photos';

/** One colour left of the middle, and another right of it. */
function writePhoto(path, left, right = left, [width, height] = [100, 80]) {
  const data = new Uint8Array(3 * width * height);
  for (let i = 0; i < width * height; i++) data.set(i % width < width / 2 ? left : right, 3 * i);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, encode({ width, height, data, channels: 3 }));
}

/** Camera i stands at x = 100 i, and looks along z. */
function writeModel(...names) {
  mkdirSync('model', { recursive: true });
  writeFileSync('model/cameras.txt', '1 PINHOLE 100 80 50 50 50 40\n');
  writeFileSync('model/images.txt', names.map((name, i) => `${i + 1} 1 0 0 0 ${-100 * i} 0 0 1 ${name}\n\n`).join(''));
}

async function colorsOf(path) {
  const { color } = (await readGeometry(readFileSync(path))).attributes;
  return Array.from({ length: color.length / 3 }, (_, i) => [...color.subarray(3 * i, 3 * i + 3)]);
}

// Two points before the first camera, one before the second, and one behind both.
const POINTS = [
  [-1, 0, 5],
  [1, 0, 5],
  [100, 0, 5],
  [0, 0, -5],
];

describe('clipspace color', () => {
  beforeEach(() => {
    writeTable(
      'scan.csv',
      'x,y,z,red,green,blue,intensity',
      POINTS.map((point, i) => [...point, ...OWN, 10 + i]),
    );
    writeModel('a.png', 'b.png');
    writePhoto('photos/a.png', RED, GREEN);
    writePhoto('photos/b.png', BLUE);
  });

  test('writes every point with its attributes, and counts the unseen', async () => {
    const { code, stderr } = await clipspace(`${RUN} -o out.ply -o out.las`);
    expect(code).toBe(0);
    expect(stderr).toBe('clipspace: warning: no photo sees 1 of the 4 points; they keep their colour\n');
    for (const path of ['out.ply', 'out.las']) {
      expect(await colorsOf(path)).toEqual([RED, GREEN, BLUE, OWN]);
      const { positions, attributes } = await readGeometry(readFileSync(path));
      for (const [i, value] of POINTS.flat().entries()) expect(positions[i]).toBeCloseTo(value, 5);
      expect([...attributes.intensity]).toEqual([10, 11, 12, 13]);
    }
  });

  test('takes the --las-step that its error names, for .las alone', async () => {
    writeTable('scan.csv', 'x,y,z', [...POINTS, [0, 0, -1e8]]);
    expect((await clipspace(`${RUN} -o out.las`)).stderr).toMatch(/0\.1 or more.*--las-step/);
    expect((await clipspace(`${RUN} --las-step 0.1 -o out.ply`)).code).toBe(2);
    expect((await clipspace(`${RUN} --las-step 0.1 -o out.las -o out.ply`)).code).toBe(0);
    expect((await readLasMetadata(readFileSync('out.las'))).scale).toEqual([0.1, 0.1, 0.1]);
  });

  test('shows progress, and leaves the unseen black in a scan without colour', async () => {
    writeTable('scan.csv', 'x,y,z', POINTS);
    const { stderr } = await clipspace(`${RUN} -o out.ply`, { isTTY: true });
    expect(stderr).toMatch(
      /Colouring 50% █.*they stay black.*Wrote out.ply: 4 points, 3 of them coloured from 2 photos/s,
    );
    expect(await colorsOf('out.ply')).toEqual([RED, GREEN, BLUE, [0, 0, 0]]);
  });

  test('names each unusable photo, keeps the work of the others, and exits with 3', async () => {
    writeModel('cut.png', 'b.png', 'gone.png', 'square.png');
    writeFileSync('photos/cut.png', readFileSync('photos/a.png').subarray(0, 60));
    writePhoto('photos/square.png', RED, RED, [80, 80]);
    const { code, stderr } = await clipspace(`${RUN} -o out.ply -q`);
    expect(code).toBe(3);
    expect(stderr).toMatch(/cut.png is skipped: .*\n.*gone.png is skipped: there is no such photo in photos\n/);
    expect(stderr).toMatch(/square.png is skipped: .*cannot be scaled to 80 × 80, which has another shape\n/);
    expect(stderr).toContain('3 of the 4 photos were skipped');
    expect(await colorsOf('out.ply')).toEqual([OWN, OWN, BLUE, OWN]);
  });

  test('writes nothing if no photo can be used', async () => {
    writeModel('gone.png');
    expect(await clipspace(`${RUN} -o out.ply`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no photo could be used'),
    });
    expect(existsSync('out.ply')).toBe(false);
  });

  test('scales a camera to its photo, and finds one named without its ending or with more folders', async () => {
    writeTable('scan.csv', 'x,y,z', POINTS.slice(0, 3));
    writeModel('a', 'C:\\shoot\\b.png');
    writePhoto('photos/a.png', RED, GREEN, [25, 20]);
    await ok(`${RUN} -o out.ply`);
    expect(await colorsOf('out.ply')).toEqual([RED, GREEN, BLUE]);
  });

  test("does not take a photo that may be another camera's", async () => {
    writeModel('left/a.png', 'right/a.png');
    expect((await clipspace(`${RUN} -o out.ply`)).code).toBe(1);
  });

  test('never leaves the folder of photos', async () => {
    for (const name of ['up', 'absolute', 'linked']) writePhoto(`${name}.png`, RED);
    symlinkSync('../linked.png', 'photos/link.png');
    for (const name of ['../up.png', resolve('absolute.png'), 'link.png']) {
      writeModel(name, 'b.png');
      expect((await clipspace(`${RUN} -o out.ply`)).code).toBe(3);
      expect(await colorsOf('out.ply')).toEqual([OWN, OWN, BLUE, OWN]);
    }
  });

  test('leaves what lies behind an occluder, and takes several files as one scan', async () => {
    writeFileSync('wall.obj', 'v 0 -9 2\nv 0 9 2\nv 9 0 2\nf 1 2 3\n');
    writeTable('more.csv', 'x,y,z,red,green,blue,intensity', [[-2, 1, 5, ...OWN, 0]]);
    expect((await clipspace(`${RUN} more.csv --occluder wall.obj -o out.ply`)).code).toBe(0);
    expect(await colorsOf('out.ply')).toEqual([RED, OWN, BLUE, OWN, RED]);
  });

  test('keeps a withheld point in its place, where it hides nothing', async () => {
    const records = [lasRecord(0, { xyz: [1, 0, 5], withheld: true }), lasRecord(0, { xyz: [10, 0, 50] })];
    writeFileSync('scan.las', makeLas({ records }));
    expect((await clipspace(`${RUN.replace('.csv', '.las')} -o out.las`)).code).toBe(0);
    expect(await colorsOf('out.las')).toEqual([[0, 0, 0], GREEN]);
    const { positions, attributes } = await readGeometry(readFileSync('out.las'));
    expect([...positions, ...attributes.withheld]).toEqual([1, 0, 5, 10, 0, 50, 1, 0]);
  });

  test('takes some cameras by name, or one photo', async () => {
    for (const line of [`${RUN} --camera-name b.png`, `${RUN}/b.png`]) {
      expect((await clipspace(`${line} -o out.ply`)).code).toBe(0);
      expect(await colorsOf('out.ply')).toEqual([OWN, OWN, BLUE, OWN]);
    }
  });

  test.each([
    [`${RUN} -o out.csv`, 2, 'end it in one of .ply, .las'],
    ['color scan.csv --camera model -o out.ply', 2, '--images'],
    [`${RUN} -o out.ply --near 2 --far 1`, 2, '--near must be less than --far'],
    [`${RUN} -o out.ply --camera-name c.png`, 1, 'no camera is named "c.png"'],
    [`${RUN}-gone -o out.ply`, 1, 'cannot read photos-gone'],
  ])('refuses %s', async (line, code, message) => {
    expect(await clipspace(line)).toMatchObject({ code, stderr: expect.stringContaining(message) });
  });
});
