// What is nearer, and how far away it is, under every kind of view that a camera file can hold.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { composeView, orthographic, perspective, reverseDepth, viewVolume } from '../../src/camera/index.js';
import { inEmptyFolders, ok, readPng, rowsOf, writeTable } from './support.js';

inEmptyFolders();
const viewport = { width: 100, height: 100 };
const C = perspective({ fovY: Math.PI / 2, aspect: 1, near: 1, far: 100 });
const BOX = orthographic({ left: -1, right: 1, bottom: -1, top: 1, near: 0, far: 10 });

/** Runs the command on points, through a matrix. */
function seen(points, matrix, flags, more = {}) {
  const camera = { matrix: [...matrix], viewport, ...more };
  const version = 'reversedDepth' in more ? 2 : 1;
  writeFileSync('c.json', JSON.stringify({ format: 'clipspace-camera', version, cameras: [camera] }));
  writeTable('p.csv', 'x,y,z', points);
  return ok(`project p.csv --camera c.json ${flags}`);
}
async function depths(points, matrix, more = {}) {
  await seen(points, matrix, '-o o.depth.png', more);
  return [...readPng('o.depth.png').data.filter(Boolean)];
}
const kept = async (points, matrix, flags, more = {}) =>
  rowsOf(await seen(points, matrix, `--drop-hidden -o -${flags}`, more)).map(([index]) => index);

test('a parallel depth map holds the distance from the near plane', async () => {
  const points = ['-0.5,0,-2', '0.5,0,-7', '0.5,0,-9'];
  expect(await depths(points, BOX)).toEqual([512, 1792]);
  expect(await depths(points, reverseDepth(BOX), { reversedDepth: true })).toEqual([512, 1792]);
});

test('distance does not change with the scale of the matrix', async () => {
  const tripled = C.map((value) => 3 * value);
  expect(await depths(['0,0,-6', '0,0,-3'], tripled)).toEqual([768]);
});

test('a slanting near plane is not taken for reversed depth', async () => {
  const slanting = [...C];
  [slanting[2], slanting[6], slanting[10], slanting[14]] = [0, 0.75, -0.25, -0.25];
  expect(await depths(['0,0,-6', '0,0,-3'], slanting)).toEqual([768]);
});

test.each([{}, { reversedDepth: true }])('reversed depth keeps the nearer point, given %o', async (stated) => {
  expect(await depths(['0,0,-6', '0,0,-3'], reverseDepth(C), stated)).toEqual([768]);
  expect(await kept(['0,0,-6', '0,0,-3'], reverseDepth(C), '', stated)).toEqual([1]);
});

test('a file that does not state the order of depth is saved as it was', async () => {
  await seen(['0,0,-3'], reverseDepth(C), '-o o.camera.json');
  expect(JSON.parse(readFileSync('o.camera.json', 'utf8')).version).toBe(1);
});

const hue = (rgb) => 'rgb'[rgb.indexOf(Math.max(...rgb))];

test('reverse perspective is believed where the file states it', async () => {
  const projection = viewVolume({ halfWidth: 2, halfHeight: 2, zNear: 1, zFar: -3, inverseEyeZ: -0.2 });
  const { matrix } = composeView({ projection, viewport });
  const stated = { reversedDepth: false };
  expect(await kept(['0,0,0.5', '0,0,-2'], matrix, '', stated)).toEqual([0]);
  // Both of the first two are in the picture, the nearer one in front and red. The third is at x = 50 + 25 × 0.6 / 0.6.
  await seen(['0,0,-2', '0.03,0,0.5', '0.6,0,-2'], matrix, '--color-by depth --point-size 7 -o o.png', stated);
  const { at } = readPng('o.png');
  expect([at(50, 50), at(75, 50)].map(hue)).toEqual(['r', 'b']);
});

test("a parallel view's ramp and tolerance are in the positions' units", async () => {
  const flags = '--color-by depth --color-range 2,8 --point-size 7 -o o.png';
  await seen(['-0.5,0,-2', '0,0,-5', '0.5,0,-8'], BOX, flags);
  const { at } = readPng('o.png');
  expect([at(25, 50), at(50, 50), at(75, 50)].join(' ')).toBe('240,24,24 96,240,64 80,64,224');
  // The default is 2% of 5.
  const column = ['0,0,-5', '0,0,-5.08', '0,0,-5.12'];
  expect(await kept(column, BOX, '')).toEqual([0, 1]);
  expect(await kept(column, BOX, ' --hidden-tolerance 0.05')).toEqual([0]);
});
