import { expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { areaOf, fuzz, rejection, streamOf } from './support.js';

const read = (text, name) => readGeometry(Buffer.from(text), { name });

const SQUARE = 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n';
const WANTED = {
  up: 'y',
  positions: Float32Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0),
  indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
  attributes: {},
};

const UNTIDY = `# v 9 9 9 from C:\\models\\
mtllib my materials.mtl
o squäre

  v\t0 0 0# first
v 1.0 +0 \\
  0e0 # second
vt 0.5 0.5
vn 0 0 1
v 1 1 0 1
vp 0.5
g a \\ \t
  7 b
v 0 1\\
0
usemtl textures\\wood
s off
l 1 2
f 1 2
f 1/1/1 2/1/1 \\
\\
 3/1/1 4/1/1#quad`;

test.each([
  'f 1 2 3 4',
  'f 1/1 2/2 3/3 4/4',
  'f 1//9 2//9 3//9 4//9',
  'f 1/1/1 2/1/1 3/1/1 4/1/1',
  'f -4/-1/-1 -3/-1/-1 -2/-1/-1 -1/-1/-1',
  'f 1 2 3\nf -4 3 -1\n',
])('%j', async (faces) => {
  expect(await read(SQUARE + faces)).toStrictEqual(WANTED);
});

test.each(['\n', '\r\n', '\r'])('comments, continuations and other statements, with %j', async (newline) => {
  expect(await read(UNTIDY.replaceAll('\n', newline))).toStrictEqual(WANTED);
});

test('a byte-order mark, and UTF-16', async () => {
  expect(await read(`\ufeff${SQUARE}f 1 2 3 4`)).toStrictEqual(WANTED);
  expect(await readGeometry(Buffer.from(`\ufeff${UNTIDY}`, 'utf16le'))).toStrictEqual(WANTED);
});

test('negative indices count back from their line, and others may look ahead', async () => {
  const { indices } = await read(`f 8 7 6\n${SQUARE}f -1 -2 -3\n${SQUARE}f -1 -2 -8\n`);
  expect([...indices]).toEqual([7, 6, 5, 3, 2, 1, 7, 6, 0]);
});

test('a concave polygon keeps its area', async () => {
  expect(areaOf(await read('v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 3 0\nf 1 2 3 4\n'))).toBe(4);
});

test('points only; survey coordinates and those that are not finite are kept', async () => {
  expect(await read('v 0 5400000.10 0.1\nv nan 5400000.35 -inf\np 1 2\n')).toStrictEqual({
    up: 'y',
    positions: Float64Array.of(0, 5400000.1, 0.1, Number.NaN, 5400000.35, -Infinity),
    attributes: {},
  });
});

test.each(['1 0.2 0', '255 51 0', '1 0.2 0 0.5'])('colour %s, and white without one', async (color) => {
  const { attributes } = await read(`v 0 0 0\nv 0 0 0 ${color}\nv 0 0 0 2\n`);
  expect([...attributes.color]).toEqual([255, 255, 255, 255, 51, 0, 255, 255, 255]);
});

test('many blocks, with continued lines across them, and a late colour and wide number', async () => {
  const count = 60_000;
  const rows = Array.from({ length: count }, (_, i) => `v \\\r\n${i} \\\r\n0.25 \\\r\n0\r\nf \\\r\n1 -1 \\\r\n2\r\n`);
  const file = Buffer.from(`${rows.join('')}v 0 5400000.10 0 0 0 1\n`);
  const { positions, indices, attributes } = await readGeometry(streamOf(file, 65521));
  expect(positions.join()).toBe([...rows.map((_, i) => [i, 0.25, 0]), 0, 5400000.1, 0].join());
  expect(indices.join()).toBe(rows.map((_, i) => [0, i, 1]).join());
  expect([attributes.color.indexOf(0), attributes.color.length]).toEqual([3 * count, 3 * count + 3]);
  const { message } = await rejection(Buffer.concat([file, Buffer.from('v 1 2\n')]));
  expect(message).toContain('line 420,002: ');
});

test('its name tells a file whose vertices come late', async () => {
  expect(await read(`${'# remark\n'.repeat(10_000)}${SQUARE}f 1 2 3 4`, 'a.OBJ')).toStrictEqual(WANTED);
  expect((await rejection(Buffer.from('# nothing\n'), 'a.obj')).message).toBe(
    'a.obj, line 2: the file has no vertices',
  );
});

test.each([
  ['v 1 2\n', 'line 5: a vertex has 2 numbers; expected x y z, then perhaps w or r g b'],
  ['v 1 2 3 4 5\n', 'line 5: a vertex has 5 numbers; expected x y z, then perhaps w or r g b'],
  ['v 1,5 2 3\n', 'line 5: "1,5" is not a number'],
  ['v1.5 2 3\n', 'line 5: "v1.5" is not an OBJ statement'],
  ['1 2 3\n', 'line 5: "1" is not an OBJ statement'],
  ['f 1 2 5\nf 1 2 3\n', 'line 5: a face uses vertex 5, but there are 4, numbered from 1'],
  ['f 1 2 -5\n', 'line 5: a face uses vertex -5, but 4 come before it'],
  ['f 0 1 2\n', 'line 5: a face uses vertex 0, but they are numbered from 1'],
  ['f 1 2 3.5\n', 'line 5: "3.5" is not a corner, such as 1, 1/2, 1//3 or 1/2/3'],
  ['f 1 2', 'line 5: the file ends inside a face'],
  ['f 1/1/1 2/1/1 3/', 'line 5: the file ends inside a face'],
  ['f 1 2 3 \\\n', 'line 6: the file ends where a line should continue'],
])('refusal of %j', async (text, message) => {
  const error = await rejection(Buffer.from(SQUARE + text));
  expect(error).toMatchObject({ code: 'invalid-file', message: `scan, ${message}` });
});

test('a polygon with too many corners', async () => {
  expect((await rejection(Buffer.from(`${SQUARE}f${' 1'.repeat(10_001)}\n`))).code).toBe('limit-exceeded');
});

test('mutations', async () => {
  expect(await fuzz(Buffer.from(`${UNTIDY}\nv 1 2 3 1 0 0\nf -1 2 -3 4 1\n`), 1000)).toBeGreaterThan(0);
});
