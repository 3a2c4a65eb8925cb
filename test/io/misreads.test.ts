// Files as other programs write them, which could pass for different points than they hold.
import { describe, expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { makeLas, makeLaz, record } from './make-las.js';
import { faces, makePly, vertices } from './make-ply.js';
import { rejection, streamOf } from './support.js';

const POINTS = [1.5, 2.5, 3.5, 4.5, 5.5, 6.5];
const positionsOf = async (text, options) => [
  ...(await readGeometry(streamOf(Buffer.from(text), 1), options)).positions,
];

test.each([
  ['pandas with its index', ',x,y,z\n0,1.5,2.5,3.5\n1,4.5,5.5,6.5\n'],
  ["R's write.csv", '"","x","y","z"\n"1",1.5,2.5,3.5\n"2",4.5,5.5,6.5\n'],
  ["R's write.table", '"x" "y" "z" "tree"\n"1" 1.5 2.5 3.5 "oak"\n"2" 4.5 5.5 6.5 "elm"\n'],
  ['quoted numbers in the first column', '"id","x","y","z"\n"1",1.5,2.5,3.5,\n"2",4.5,5.5,6.5,\n'],
  ['a commented header with an id', '# id x y z note\n7 1.5 2.5 3.5 old oak\n9 4.5 5.5 6.5 elm\n'],
  ['a commented header with an empty code', '#id,x,y,z,code\n7,1.5,2.5,3.5,\n9,4.5,5.5,6.5,12\n'],
  ['rules and a row that are comments', '########\n1.5,2.5,3.5\n#7,8,9\n###,,\n#NVIDIA\n4.5,5.5,6.5\n'],
  ['pandas with no names', ',0,1,2\n0,1.5,2.5,3.5\n1,4.5,5.5,6.5\n', ['', 'x', 'y', 'z']],
  ['pandas with no names or index', '0,1,2\n1.5,2.5,3.5\n4.5,5.5,6.5\n', ['x', 'y', 'z']],
  ['long descriptions', 'CP1 2.5 1.5 3.5 iron pin set\nCP2 5.5 4.5 6.5 nail\n', ['', 'y', 'x', 'z', '']],
])('%s', async (_, text, columns) => {
  expect(await positionsOf(text, { columns })).toEqual(POINTS);
});

test.each(['#NV', '#N/D', '#Н/Д', '<NA>'])('%s is a missing value', async (cell) => {
  expect(await positionsOf(`x;y;z\n1;2;3\n${cell};5;6\n`)).toEqual([1, 2, 3, Number.NaN, 5, 6]);
});

test.each([
  ['0,1,2\n3,4,5\n', [0, 1, 2, 3, 4, 5]],
  ['x,y,z\n0,1,2\n3.5,4.5,5.5\n', [0, 1, 2, 3.5, 4.5, 5.5]],
  ['0 0 1.5 0.25\n1 0 1.5 0.35\n', [0, 0, 1.5, 1, 0, 1.5]],
  ['0 1.5 2.5 0.25\n0 3.5 4.5 0.35\n', [0, 1.5, 2.5, 0, 3.5, 4.5]],
  ['1,234.5,6\n', [1, 234.5, 6]],
])('%j is what it seems', async (text, positions) => {
  expect(await positionsOf(text)).toEqual(positions);
});

const NUMBERED = 'line 1: the first column seems to name the points';

test.each([
  ['500,5000.12,1000.34,100.5,IP\n2,5001.12,1001.34,100.6,EP\n', NUMBERED],
  ['10 5000.12 1000.34 0.000\n20 5001.12 1001.34 0.000\n', NUMBERED],
  ['1,5000.12,1000.34,100.5,IP\n', NUMBERED],
  ['"V1" "V2" "V3"\n"1" 1.5 2.5 3\n"2" 4 5 6\n', 'line 2: the first column seems to name the points'],
  [',0,1,2\n0,1.5,2.5,3.5\n', 'line 1: ",0,1,2" seems to number the columns'],
  ['0,1,2\n1.5,2.5,3.5\n', 'line 1: "0,1,2" seems to number the columns'],
  ['500,000.25,5,400,000.10,12.5\n', 'may group thousands as well as part the cells'],
  ['x,y,z\n1,2,3\n########,5,6\n', 'line 3: "########" in column "x" is not a number'],
  ['x;y;z\n1;2;3\n#¡VALOR!;5;6\n', 'line 3: "#¡VALOR!" in column "x" is not a number'],
  ['id,x,y,z\n#1,1,2,3\n#2,4,5,6\n', 'line 2: every row starts with #'],
  ['ncols 3\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n', 'this is an Esri grid'],
  ['# vtk DataFile Version 3.0\na\nASCII\nDATASET POLYDATA\nPOINTS 2 float\n1 2 3 4 5 6\n', 'this is a VTK file'],
])('%j is refused under any name', async (text, message) => {
  for (const name of ['a.csv', 'a.xyz', 'a.pts']) {
    expect((await rejection(Buffer.from(text), name)).message).toContain(message);
  }
});

describe('a last line with no line break', () => {
  const rows = 'x,y,z,code\n'.concat('1.25,2.25,-3.25,oak\n'.repeat(8));

  test.each(['4,5,', '4,5,-', '4,5,-6', '4,5,-6.25,'])('is cut if it is %j', async (last) => {
    expect((await rejection(Buffer.from(rows + last))).message).toContain('line 10: the file seems to be cut');
    expect(await positionsOf(`${rows}${last}\n`)).toHaveLength(27);
  });

  test('is whole if it is like some row above', async () => {
    expect((await positionsOf(`${rows}4,5,6,elm`)).slice(-3)).toEqual([4, 5, 6]);
    expect((await positionsOf(`${rows}1,2,3\n4,5,6`)).slice(-3)).toEqual([4, 5, 6]);
  });
});

describe('data past what a binary header promises', () => {
  const corners = [POINTS.slice(0, 3), POINTS.slice(3), [0, 0, 1]];
  const ply = (...elements) => makePly('binary_little_endian', elements);

  test.each([
    ['vertices of a PLY', ply({ ...vertices(corners), count: 2 })],
    [
      'faces of a PLY',
      ply(vertices(corners), {
        ...faces([
          [0, 1, 2],
          [2, 1, 0],
        ]),
        count: 1,
      }),
    ],
    ['an unfinished LAS', makeLas({ records: [record(0)], count: 0 })],
    [
      'an unfinished LAZ',
      Buffer.concat([makeLaz({ format: 0, records: [record(0)], count: 0 }), ...Array(20).fill(record(0))]),
    ],
  ])('is refused: %s', async (_, file) => {
    expect((await rejection(file)).message).toContain('the file goes on after');
  });

  test.each(['\0'.repeat(99), '\n# written by a scanner\n'])('is harmless if it is %j', async (rest) => {
    expect(await positionsOf(Buffer.concat([ply(vertices(corners)), Buffer.from(rest)]))).toEqual(corners.flat());
  });
});

test('a stream that fails between two rows is not taken for a whole table', async () => {
  const pieces = [Buffer.from('1.5,2.5,3.5\n'.repeat(100_000))];
  const pull = (controller) =>
    pieces.length ? controller.enqueue(pieces.pop()) : controller.error(new Error('reset'));
  expect((await rejection(new ReadableStream({ pull }))).message).toBe('scan, byte 1,200,000: reading failed: reset');
});
