import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readGeometry, writeNpy } from '../../src/io/index.js';
import { expectSameBytes, fuzz, joinedChunks, rejection, streamOf, warned } from './support.js';

function npy(descr, shape, data, { fortran = false, version = 1 } = {}) {
  const text = `{'descr': ${descr}, 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape},), }\n`;
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUIntLE(Buffer.byteLength(text), 0, length.length);
  return Buffer.concat([Buffer.from('\x93NUMPY', 'latin1'), Buffer.of(version, 0), length, Buffer.from(text), data]);
}
const bytes = (array) => Buffer.from(array.buffer);
const upTo = (length) => Float64Array.from({ length }, (_, i) => i + 0.5);
const doubles = (shape, options) => npy("'<f8'", shape, bytes(upTo(shape.reduce((a, b) => a * b))), options);

describe.each([
  ['i1', Int8Array, -7],
  ['u1', Uint8Array, 200],
  ['i2', Int16Array, -300],
  ['u2', Uint16Array, 60000],
  ['i4', Int32Array, -(2 ** 30) - 1],
  ['u4', Uint32Array, 2 ** 32 - 1],
  ['i8', BigInt64Array, -(2 ** 40) - 1],
  ['u8', BigUint64Array, 2 ** 40 + 1],
  ['f4', Float32Array, -0.25],
  ['f8', Float64Array, 5400000.1],
])('%s', (code, Type, value) => {
  test.each(['<', '>'])('%s is read by rows and by columns', async (order) => {
    const data = bytes(Type.from([1, 2, 3, 4, 5, value], /[iu]8/.test(code) ? BigInt : Number));
    if (order === '>' && code[1] > 1) data[`swap${8 * code[1]}`]();
    const read = async (fortran) => [
      ...(await readGeometry(npy(`'${order}${code}'`, [2, 3], data, { fortran }))).positions,
    ];
    expect(await read(false)).toEqual([1, 2, 3, 4, 5, value]);
    expect(await read(true)).toEqual([1, 3, 5, 2, 4, value]);
  });
});

test('half floats are widened', async () => {
  const file = npy("'<f2'", [1, 5], bytes(Uint16Array.of(0x3c00, 0xc100, 1, 0x7bff, 0xfc00)));
  expect(await readGeometry(file, { columns: ['x', 'y', 'z', 'a', 'b'] })).toEqual({
    positions: Float32Array.of(1, -2.5, 2 ** -24),
    attributes: { a: Float32Array.of(65504), b: Float32Array.of(-Infinity) },
  });
});

const FIELDS =
  "[('id', '|S2'), ('', '|V1'), (('title', 'x'), '<f4'), ('y', '>f4'), ('z', '<i2'), ('rgb', '|u1', (3,)), ('größe', [('a', '|b1'), ('b', '|i1', (2,))])]";
const STRUCTURED = npy(
  FIELDS,
  [1],
  Buffer.from('414200 0000c03f c0200000 feff 0a141e 01ff02'.replaceAll(' ', ''), 'hex'),
  { version: 3 },
);

test('a structured array is read by its names', async () => {
  expect(await warned(STRUCTURED)).toEqual({
    geometry: {
      positions: Float32Array.of(1.5, -2.5, -2),
      attributes: {
        color: Uint8Array.of(10, 20, 30),
        größe_a: Uint8Array.of(1),
        größe_b_0: Int8Array.of(-1),
        größe_b_1: Int8Array.of(2),
      },
    },
    warnings: ['input: fields that are not real numbers are not read: "id"'],
  });
});

test.each([
  [[2, 1, 3], undefined, false, [0.5, 1.5, 2.5, 3.5, 4.5, 5.5]],
  [[2, 4], ['', 'y', 'x', 'z'], false, [2.5, 1.5, 3.5, 6.5, 5.5, 7.5]],
  [[3, 2], ['x', 'y', 'z'], false, [0.5, 2.5, 4.5, 1.5, 3.5, 5.5]],
  [[3, 2], ['x', 'y', 'z'], true, [0.5, 1.5, 2.5, 3.5, 4.5, 5.5]],
  [[0, 3], undefined, true, []],
])('the shape %j with the columns %j, in Fortran order: %s', async (shape, columns, fortran, positions) => {
  expect([...(await readGeometry(doubles(shape, { fortran }), { columns })).positions]).toEqual(positions);
});

test('a long array in Fortran order is the same from any source', async () => {
  const count = 50_000;
  const file = doubles([count, 3], { fortran: true });
  const positions = Float64Array.from({ length: 3 * count }, (_, i) => (i % 3) * count + Math.floor(i / 3) + 0.5);
  for (const source of [file, new Blob([file]), streamOf(file, 2 ** 18), gzipSync(file, { level: 1 })]) {
    const { geometry, chunks } = await joinedChunks(source);
    expectSameBytes(geometry, { positions, attributes: {} });
    expect(chunks).toBe(2);
  }
});

test('projected points are not taken for positions', async () => {
  const file = await writeNpy({ count: 2, sources: Uint32Array.of(0, 4), screen: new Float32Array(8).fill(0.5) });
  expect(await rejection(file)).toMatchObject({
    field: 'columns',
    message: expect.stringContaining('projected points'),
  });
});

const none = Buffer.alloc(0);
test.each([
  ['(2, 4); name the values', doubles([2, 4])],
  ['if each column is a point', doubles([3, 9])],
  ['reshape it', doubles([6])],
  ['pickled', npy("'|O'", [1, 3], none)],
  ["astype('float64')", npy("'<c16'", [1, 3], none)],
  ['no column for x', npy("[('a', '<f4')]", [0], none)],
  ['promises 4,000,000,000 points, but the file ends after 0', npy("'<f8'", [4e9, 3], none)],
  ['ends before the 4,000,000,000 points', npy("'<f8'", [4e9, 3], none, { fortran: true })],
  ['limit of 4,294,967,295', npy("'<f8'", [1e9, 1e9, 3], none)],
  ['limit of 4,096 values', npy("[('a', [('b', [], (4000,))], (4000,))]", [1], none)],
  ['an element has more than', npy("[('a', '|V9999999999')]", [1], none)],
  ['nests deeper', npy('['.repeat(50_000), [1], none)],
  ['goes on after the 1 points', Buffer.concat([doubles([1, 3]), Buffer.alloc(24)])],
])('a refusal says %s', async (words, file) => {
  expect((await rejection(file)).message).toContain(words);
});

test('a second array in the file gets a warning', async () => {
  const { warnings } = await warned(Buffer.concat([doubles([1, 3]), doubles([2, 3])]));
  expect(warnings).toEqual(['input: only the first of its arrays is read']);
});

test.each([doubles([9, 3]), doubles([9, 3], { fortran: true }), STRUCTURED].map((file) => [file]))(
  'mutations give a result or a ClipspaceError',
  async (file) => expect(await fuzz(file, 200)).toBeGreaterThan(0),
);
