import { describe, expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { lzfBlock, makePcd, PCD_ENCODINGS, withSizes } from './make-pcd.js';
import { expectSameBytes, fuzz, rejection, streamOf } from './support.js';

const XYZ = ['x F4', 'y F4', 'z F4'];
const rich = {
  fields: ['Intensity U2', 'z F4', '_ U1 3', 'x F4', 'y F4', 'rgba U4', 'h I2 2', '_ U1', 'time F8'],
  rows: [
    [7, 3, 0, 0, 0, 1, 2, 0x80ff8001, -1, -2, 0, 0.1],
    [8, Number.NaN, 9, 9, 9, Number.NaN, Number.NaN, 0, 3, 4, 9, 0.2],
  ],
  height: 2,
};

describe.each(PCD_ENCODINGS)('%s', (encoding) => {
  test.each([false, true])('reads every kind of field, and keeps the place of NaN', async (dropPadding) => {
    expect(await readGeometry(streamOf(makePcd(encoding, { ...rich, dropPadding }), 7))).toStrictEqual({
      up: 'z',
      positions: Float32Array.of(1, 2, 3, Number.NaN, Number.NaN, Number.NaN),
      attributes: {
        color: Uint8Array.of(255, 128, 1, 0, 0, 0),
        alpha: Uint8Array.of(128, 0),
        intensity: Uint16Array.of(7, 8),
        h_0: Int16Array.of(-1, 3),
        h_1: Int16Array.of(-2, 4),
        time: Float64Array.of(0.1, 0.2),
      },
    });
  });

  test('keeps survey coordinates, and colour as a float', async () => {
    const rows = [[0, 5400000.1, 0, 2.34639693e-38]];
    expect(await readGeometry(makePcd(encoding, { fields: ['x F8', 'y F8', 'z F4', 'rgb F4'], rows }))).toEqual({
      up: 'z',
      positions: Float64Array.of(0, 5400000.1, 0),
      attributes: { color: Uint8Array.of(255, 128, 0) },
    });
  });

  test('reads no points', async () => {
    expect(await readGeometry(makePcd(encoding, {}))).toEqual({
      positions: new Float32Array(0),
      attributes: {},
      up: 'z',
    });
  });

  test('reads several blocks', async () => {
    const rows = Array.from({ length: 1200 }, (_, i) => [i, -i - 1, 0.5, ...Array(500).fill(i % 256)]);
    const { positions, attributes } = await readGeometry(
      makePcd(encoding, { fields: [...XYZ, '_ U2 499', 'n U1'], rows }),
    );
    const wanted = Float32Array.from(rows.flatMap((row) => row.slice(0, 3)));
    expectSameBytes(
      { positions, attributes },
      { positions: wanted, attributes: { n: Uint8Array.from(rows, (row) => row[3]) } },
    );
  });

  test('refuses a count that is too high or too low', async () => {
    const rows = [
      [1, 2, 3],
      [4, 5, 6],
    ];
    for (const count of [1, 3, 4e9]) {
      const file = makePcd(encoding, { rows, count });
      for (const source of [file, streamOf(file, 50)]) {
        expect((await rejection(source)).message).toMatch(/^scan, (byte|line) \d+: .*header promises/);
      }
    }
  });

  test('survives mutation', async () => {
    expect(await fuzz(makePcd(encoding, rich), 400)).toBeGreaterThan(100);
  });
});

test.each([
  ['F4', '2.34639693e-38'],
  ['U4', '16744448'],
  ['F4', '4294934528'],
  ['I4', '-32768'],
])('ASCII rgb of type %s written %s is orange', async (type, rgb) => {
  const { attributes } = await readGeometry(
    makePcd('ascii', { fields: [...XYZ, `rgb ${type}`], rows: [[0, 0, 0, rgb]] }),
  );
  expect(attributes).toEqual({ color: Uint8Array.of(255, 128, 0) });
});

test('ASCII floats widen when float32 would change a digit', async () => {
  const { positions } = await readGeometry(
    makePcd('ascii', {
      rows: [
        [0, '5400000.10', 0],
        [0, '5400000.35', 0],
      ],
    }),
  );
  expect(positions[4] - positions[1]).toBeCloseTo(0.25, 8);
});

test('reads the shortest of headers', async () => {
  const { positions } = await readGeometry(Buffer.from('COLUMNS x y z\rPOINTS 1\rDATA ascii\r1 2 3'));
  expect(positions).toEqual(Float32Array.of(1, 2, 3));
});

test.each(['\n', '\r\n', '\r'])(
  'binary data may start with LF after lines that end in %j, and end in zeros',
  async (end) => {
    const header = makePcd('binary', { fields: ['x U1', 'y U1', 'z U1'], count: 1 })
      .toString()
      .replaceAll('\n', end);
    expect([...(await readGeometry(Buffer.from(`${header}\n\x01\x02\0\0\0\0`))).positions]).toEqual([10, 1, 2]);
  },
);

const compressed = (count, body) => makePcd('binary_compressed', { fields: ['x U1', 'y U1', 'z U1'], count, body });

test('LZF copies may be short, long and overlapping', async () => {
  // 1 2; 4 bytes from 2 back; 7; 11 bytes from 1 back.
  const { positions } = await readGeometry(
    compressed(6, withSizes(Uint8Array.of(1, 1, 2, 0x40, 1, 0, 7, 0xe0, 2, 0), 18)),
  );
  expect([...positions]).toEqual([1, 2, 1, 2, 1, 2].flatMap((x) => [x, 7, 7]));
});

const edited = (from, to) =>
  Buffer.from(
    makePcd('ascii', { rows: [[1, 2, 3]] })
      .toString()
      .replace(from, to),
  );

test.each([
  [edited('FIELDS x', 'FIELDS a'), 'line 3: FIELDS needs x, y and z'],
  [edited('SIZE 4', 'SIZE'), 'line 4: SIZE has 2 entries, and FIELDS has 3'],
  [edited('SIZE 4', 'SIZE 2'), 'line 5: "x" has TYPE "F" and SIZE "2"'],
  [edited('WIDTH 1', 'WIDTH 2'), 'line 10: POINTS is 1, but WIDTH × HEIGHT is 2'],
  [edited('ascii', 'zip'), 'line 11: DATA is "zip"'],
  [edited(/DATA.*/s, ''), 'line 10: the file ends before the DATA line'],
  [edited('1 2 3', '1 2'), 'line 12: the line ends where a number should be'],
  [makePcd('ascii', { fields: [...XYZ, 'n U1'], rows: [[1, 2, 3, 256]] }), 'line 12: "n" is 256'],
  [compressed(1, withSizes(Uint8Array.of(0x20, 0), 3)), 'a copy reaches back before its start'],
  [compressed(1, withSizes(Uint8Array.of(2, 0), 3)), 'an item runs past its end'],
  [compressed(7e8, lzfBlock(Buffer.alloc(3), 21e8)), 'it holds 3 bytes, not 2,100,000,000'],
  [compressed(1, lzfBlock(Buffer.alloc(3)).subarray(0, -1)), 'the file ends within a compressed block'],
])('damage %# is named', async (file, message) => {
  expect(await rejection(file)).toMatchObject({ code: 'invalid-file', message: expect.stringContaining(message) });
});

test.each([
  ['header', edited('DATA', `#${'-'.repeat(2 ** 20)}\nDATA`)],
  ['values', edited('COUNT 1', 'COUNT 4000000000')],
  ['points', makePcd('binary', { count: 2 ** 32 })],
  ['decompressed size', compressed(1e9, lzfBlock(Buffer.alloc(3), 3e9))],
])('the limit on %s holds', async (_, file) => {
  expect((await rejection(file)).code).toBe('limit-exceeded');
});
