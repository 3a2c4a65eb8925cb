import { expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { fuzz, rejection, streamOf } from './support.js';

const HEAD = '# Points\r\n#   POINT3D_ID, X, Y, Z, R, G, B, ERROR, TRACK[]\r\n';
const FILE = Buffer.from(`${HEAD}9 1.1 -2 3e2 1 0 1 0.5 4 41 7 45\r\n\r\n3 4 5 6 0 1 0 0.25 1 2`);

test('rows are read whatever the length of their tracks', async () => {
  expect(await readGeometry(streamOf(FILE, 7))).toEqual({
    positions: Float64Array.of(1.1, -2, 300, 4, 5, 6),
    attributes: {
      color: Uint8Array.of(1, 0, 1, 0, 1, 0),
      id: Float64Array.of(9, 3),
      error: Float64Array.of(0.5, 0.25),
    },
  });
});

test.each(['1 2 3 4 5', 'x 1 2 3 4 5 6 7'])('the row %s is refused by its line', async (row) => {
  expect((await rejection(Buffer.from(HEAD + row))).message).toContain('line 3');
});

test('mutations give a result or a ClipspaceError', () => fuzz(FILE, 200));

function binaryPoint(id, position, color, error, track) {
  const bytes = Buffer.alloc(51 + 8 * track, 7);
  bytes.writeBigUInt64LE(BigInt(id));
  for (const [i, value] of position.entries()) bytes.writeDoubleLE(value, 8 + 8 * i);
  bytes.set(color, 32);
  bytes.writeDoubleLE(error, 35);
  bytes.writeBigUInt64LE(BigInt(track), 43);
  return bytes;
}
const binary = (points) => Buffer.concat([Buffer.from(BigUint64Array.of(BigInt(points.length)).buffer), ...points]);
const BINARY = binary([
  binaryPoint(9, [1.1, -2, 300], [1, 0, 1], 0.5, 2),
  binaryPoint(3, [4, 5, 6], [0, 1, 0], 0.25, 1),
]);

test.each([undefined, 'sparse.bin', 'points3D.bin'])(
  'the binary file, named %s, holds what the text does',
  async (name) => {
    expect(await readGeometry(streamOf(BINARY, 7), { name })).toEqual(await readGeometry(FILE));
  },
);

test.each([0, 25_000])('a binary file of %i points keeps their order', async (length) => {
  const file = binary(Array.from({ length }, (_, i) => binaryPoint(i, [i, 0, 0], [0, 0, 0], 0, i % 5)));
  const { attributes } = await readGeometry(new Blob([file]), { name: 'points3D.bin' });
  expect(attributes.id.length).toBe(length);
  expect(attributes.id.every((id, i) => id === i)).toBe(true);
});

test.each([
  ['promises 2 points, but the file ends after 1', BINARY.subarray(0, -1)],
  ['goes on after the 2 points', Buffer.concat([BINARY, Buffer.of(0)])],
  ['byte 51: a point is seen in', Buffer.from(BINARY).fill(255, 51, 56)],
])('a refusal of the binary file says %s', async (words, file) => {
  expect((await rejection(file, 'points3D.bin')).message).toContain(words);
});

test('mutations of the binary file give a result or a ClipspaceError', async () => {
  expect(await fuzz(BINARY, 200, { format: 'colmap' })).toBeGreaterThan(0);
});
