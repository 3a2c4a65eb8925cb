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
