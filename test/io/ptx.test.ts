import { expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { expectSameBytes, fuzz, joinedChunks, rejection, streamOf, warned } from './support.js';

const IDENTITY = '1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1';
// A quarter turn about z. The scanner's own place differs from the matrix, and must not be applied.
const TURNED = '0 1 0 0\n-1 0 0 0\n0 0 1 0\n500000.125 5400000.25 10 1';
const scan = (points, matrix = IDENTITY) =>
  `1\n${points.length}\n7 8 9\n1 0 0\n0 1 0\n0 0 1\n${matrix}\n${points.map((point) => `${point}\n`).join('')}`;
const TEXT = scan(['0 0 0 0.5', '1 2 3 0.25 10 20 30', '0 0 0 0.5 0 0 0'], TURNED) + scan([]) + scan(['0.1 0 0 0.75']);

test('scans are posed and joined, without their missing returns', async () => {
  expect(await warned(Buffer.from(TEXT), { name: 'a' })).toEqual({
    geometry: {
      positions: Float64Array.of(499998.125, 5400001.25, 13, 0.1, 0, 0),
      attributes: {
        color: Uint8Array.of(10, 20, 30, 255, 255, 255),
        intensity: Float64Array.of(0.25, 0.75),
        scan: Uint32Array.of(0, 2),
      },
      up: 'z',
    },
    warnings: ['a: 2 of 4 points are left out as missing returns, written 0 0 0'],
  });
});

test.each([
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['tabs and blank lines', Buffer.from(`\n${TEXT.replaceAll(' ', '\t').replaceAll('\n', ' \n\n')}`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['decimal commas', Buffer.from(TEXT.replaceAll('.', ','))],
  ['an end-of-file mark', Buffer.from(`${TEXT}\x1a`)],
])('reads the same with %s', async (_, bytes) => {
  expect(await readGeometry(bytes)).toEqual(await readGeometry(Buffer.from(TEXT)));
});

test('normals are turned and not moved', async () => {
  const { nx, ny, nz } = (await readGeometry(Buffer.from(scan(['1 2 3 0.5 1 2 3 1 0 0'], TURNED)))).attributes;
  expect([...nx, ...ny, ...nz]).toEqual([0, 1, 0]);
});

test('colour that only a later scan has is reported', async () => {
  const { geometry, warnings } = await warned(Buffer.from(scan(['1 2 3 0.5']) + scan(['4 5 6 0.5 1 2 3'])));
  expect([...geometry.positions]).toEqual([1, 2, 3, 4, 5, 6]);
  expect(warnings).toEqual([expect.stringContaining('line 22: scan 1 has 7 numbers a point, but the first has 4')]);
});

test('a scan with no returns has no points', async () => {
  expect((await readGeometry(Buffer.from(scan(['0 0 0 0.5'])))).positions).toEqual(new Float64Array(0));
});

test('a scan of several blocks reads the same in chunks', async () => {
  const file = Buffer.from(scan(Array(40_000).fill('1.000000 2.000000 3.000000 0.500000 1 2 3'), TURNED) + TEXT);
  const whole = await readGeometry(file);
  expect([...whole.positions.subarray(3 * 39_999, 3 * 40_000)]).toEqual([499998.125, 5400001.25, 13]);
  const { geometry, chunks } = await joinedChunks(streamOf(file, 70_001));
  expectSameBytes(geometry, whole);
  expect(chunks).toBe(4);
});

const TWO = scan(['1 2 3 0.5', '4 5 6 0.5']);

test.each([
  ['line 12: the header promises 2 points in scan 0, but the file ends after 1', TWO.slice(0, -10)],
  ['line 12: the line has 3 numbers, but the points before it have 4', TWO.slice(0, -5)],
  ['line 12: the line has 1 number; expected x y z', TWO.slice(0, -10) + TWO],
  ['line 13: the line has too many numbers; expected the number of columns', `${TWO}7 8 9 0.5\n`],
  ["line 3: the file ends; expected the scanner's position", '1\n2\n'],
  ["line 7: the line is 1 0 0 5; expected the matrix's x axis", scan([], '1 0 0 5\n0 1 0 6\n0 0 1 7\n0 0 0 1')],
  ['line 11: a colour is 256', scan(['1 2 3 0.5 256 0 0'])],
  ['line 2: a scan of 100,000 × 100,000 is over the limit', TWO.replace('1\n2', '100000\n100000')],
])('refused: %s', async (message, text) => {
  expect((await rejection(Buffer.from(text), 'a.ptx')).message).toContain(`a.ptx, ${message}`);
});

test('mutations give geometry or a ClipspaceError', async () => {
  expect(await fuzz(Buffer.from(TEXT), 600, { format: 'ptx' })).toBeGreaterThan(300);
});
