import { describe, expect, test } from 'vitest';
import { readChunks, readGeometry } from '../../src/io/index.js';
import { ENCODINGS, faces, makePly, vertices } from './make-ply.js';
import { areaVectors, fuzz, randomFrom, rejection, streamOf } from './support.js';

const SQUARE = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
];

const AWKWARD = [
  { name: 'camera', properties: ['float focal', 'list uchar short taps'], rows: [[1.5, [1, 2]]] },
  {
    name: 'face',
    properties: ['uchar flags', 'list uchar float texcoord', 'list ushort short vertex_index', 'int material'],
    rows: [
      [1, [0.5, 0.25], [2, 1, 0], 9],
      [1, [], [0, 1], 9],
    ],
  },
  { name: 'nothing', properties: [], rows: [], count: 4e9 },
  {
    name: 'vertex',
    properties: [
      ...['uchar blue', 'short z', 'list uchar int near', 'float scalar_Intensity', 'uchar red', 'double x'],
      ...['char Classification', 'uchar green', 'float y', 'uint __proto__', 'ushort color'],
    ],
    rows: [
      [3, -4, [], 0.5, 1, 0.1, -1, 2, 1.5, 4e9, 1],
      [6, 5, [7, 8], 1.5, 4, 0.2, 2, 5, 2.5, 1, 2],
      [9, 6, [9], 2.5, 7, 0.3, 3, 8, 3.5, 2, 3],
    ],
  },
];

describe('a binary file of several blocks', () => {
  const count = 90_000;
  const rows = Array.from({ length: count }, (_, i) => [i, -i, i / 2, i % 251, 1, 2, i % 65_521, i / 3]);
  const vertex = {
    name: 'vertex',
    properties: ['float x', 'float y', 'float z', 'uchar red', 'uchar green', 'uchar blue', 'ushort ring', 'double t'],
    rows,
  };
  const column = (Type, from, to = from + 1) => Type.from(rows.flatMap((row) => row.slice(from, to)));
  const triangles = rows.slice(2).map(([i]) => [i, i - 1, i - 2]);
  // With 13 bytes each, these fill the first block exactly.
  const block = triangles.slice(0, Math.floor(2 ** 20 / 13));

  test.each([
    ['triangles', triangles],
    ['a face without area first', [[0, 1], ...triangles, [0, 1, 2]]],
    ['faces without area after a block', [...block, ...Array(9).fill([0, 1])]],
  ])('with %s gives arrays that fill their buffers', async (name, lists) => {
    const padding = Buffer.alloc(name === 'triangles' ? 0 : 64);
    const file = Buffer.concat([makePly('binary_big_endian', [vertex, faces(lists)]), padding]);
    const wanted = [
      column(Float32Array, 0, 3),
      column(Uint8Array, 3, 6),
      column(Uint16Array, 6),
      column(Float64Array, 7),
      Uint32Array.from(lists.filter((list) => list.length === 3).flat()),
    ];
    for (const source of [file, new Blob([file]), streamOf(file, 65_536)]) {
      const { positions, attributes, indices } = await readGeometry(source);
      [positions, attributes.color, attributes.ring, attributes.t, indices].forEach((array, i) => {
        expect(array.constructor).toBe(wanted[i].constructor);
        expect(Buffer.from(array.buffer).equals(Buffer.from(wanted[i].buffer))).toBe(true);
      });
    }
  });

  test('gives chunks that can each be transferred', async () => {
    let points = 0;
    for await (const { positions } of readChunks(makePly('binary_little_endian', [vertex]))) {
      expect([positions[0], positions.buffer.byteLength]).toEqual([points, positions.byteLength]);
      points += structuredClone(positions, { transfer: [positions.buffer] }).length / 3;
    }
    expect(points).toBe(count);
  });
});

describe.each(ENCODINGS)('%s', (encoding) => {
  const read = (...elements) => readGeometry(makePly(encoding, elements));

  test.each(['\n', '\r\n', '\r'])('lines that end in %j', async (newline) => {
    const geometry = await readGeometry(makePly(encoding, [vertices([[1, 2, 3]])], newline));
    expect(geometry).toStrictEqual({ positions: Float32Array.of(1, 2, 3), attributes: {} });
    const startsWithLf = makePly(encoding, [vertices([[10, 13, 10]], 'uchar')], newline);
    expect((await readGeometry(startsWithLf)).positions).toEqual(Float32Array.of(10, 13, 10));
  });

  test('any order of elements and properties', async () => {
    const { positions, indices, attributes } = await read(...AWKWARD);
    expect(positions).toEqual(Float64Array.of(0.1, 1.5, -4, 0.2, 2.5, 5, 0.3, 3.5, 6));
    expect(indices).toEqual(Uint32Array.of(2, 1, 0));
    expect(Object.entries(attributes)).toEqual([
      ['color', Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9)],
      ['intensity', Float32Array.of(0.5, 1.5, 2.5)],
      ['classification', Int8Array.of(-1, 2, 3)],
      ['__proto__', Uint32Array.of(4e9, 1, 2)],
      ['color_2', Uint16Array.of(1, 2, 3)],
    ]);
  });

  test.each([
    ['double', Float64Array.of(5400000.1, 5400000.35, -0.1)],
    ['int', Float64Array.of(16777217, -16777217, 0)],
    ['uint', Float64Array.of(4294967295, 1, 0)],
    ['short', Float32Array.of(-32768, 32767, 0)],
    ['float', Float32Array.of(Number.NaN, -Infinity, 0.1)],
  ])('%s coordinates lose nothing', async (type, positions) => {
    expect((await read(vertices([[...positions]], type))).positions).toEqual(positions);
  });

  test.each([
    ['float', [1, 0.2, 0]],
    ['float', [255, 51, 0]],
    ['ushort', [65535, 13107, 0]],
  ])('%s colour %j becomes 8-bit', async (type, color) => {
    const properties = ['x', 'y', 'z', 'r', 'g', 'b'].map((name) => `${type} ${name}`);
    const { attributes } = await read({ name: 'vertex', properties, rows: [[0, 0, 0, ...color]] });
    expect(attributes).toEqual({ color: Uint8Array.of(255, 51, 0) });
  });

  test('no vertices and no faces', async () => {
    expect(await read(vertices([]), faces([]))).toStrictEqual({ positions: new Float32Array(0), attributes: {} });
  });

  test('strips alternate, restart and skip joins', async () => {
    const strips = faces(
      [
        [0, 1, 3, 2, -1, 1, 2, 0, 0, 3, 3],
        [3, 2, 1],
      ],
      'int int',
      'tristrips',
    );
    expect([...(await read(vertices(SQUARE), strips)).indices]).toEqual([0, 1, 3, 3, 1, 2, 1, 2, 0, 3, 2, 1]);
  });

  test('a mesh of many blocks, with a row longer than one', async () => {
    const count = 100_000;
    const rows = Array.from({ length: count }, (_, i) => [i, i + 0.5, -i - 1]);
    const triangles = rows.map((_, i) => [i, (i + 1) % count, (i + 2) % count]);
    const strip = Array.from({ length: 300_000 }, (_, i) => (i % 4 === 3 ? -1 : i % count));
    const file = makePly(encoding, [vertices(rows), faces(triangles), faces([strip], 'int int', 'tristrips')], '\r\n');
    for (const source of [file, new Blob([file]), streamOf(file, 65521)]) {
      const { positions, indices } = await readGeometry(source);
      expect(positions.join()).toBe(rows.join());
      expect(indices.join()).toBe([...triangles, strip.filter((index) => index >= 0)].join());
    }
  });

  test.each([[[3, 2, 0]], [[3, 2, 1, 0]]])('faces between other properties, ending in %j', async (last) => {
    const properties = ['short before', 'list uchar uint vertex_indices', 'uchar after'];
    const rows = [[0, 1, 2], last].map((corners) => [3, corners, 3]);
    const { indices } = await read({ name: 'face', properties, rows }, vertices(SQUARE));
    expect([...indices]).toEqual([0, 1, 2, ...(last.length === 3 ? last : [3, 2, 1, 3, 1, 0])]);
  });

  test('a header that promises too much', async () => {
    const liars = [
      [[{ ...vertices(SQUARE), count: 4e9 }], '4,000,000,000 vertices, but the file ends after 4'],
      [[vertices(SQUARE), { ...faces([[0, 1, 2]]), count: 4e9 }], '4,000,000,000 faces, but the file ends after 1'],
    ];
    for (const [elements, message] of liars) {
      const file = makePly(encoding, elements);
      for (const source of [file, streamOf(file, 9)]) expect((await rejection(source)).message).toContain(message);
    }
  });

  test.each([4, -1])('a face that uses vertex %i', async (index) => {
    const file = makePly(encoding, [vertices(SQUARE), faces([[0, 1, index]])]);
    const where = encoding === 'ascii' ? 'line 15' : `byte ${file.length - 13}`;
    const problem = `a face uses vertex ${index}, but there are 4, numbered from 0`;
    expect((await rejection(file)).message).toBe(`scan, ${where}: ${problem}`);
  });

  test('a polygon with too many corners', async () => {
    const file = makePly(encoding, [vertices(SQUARE), faces([Array(10_001).fill(0)], 'int int')]);
    expect((await rejection(file)).code).toBe('limit-exceeded');
  });

  test('cut anywhere', async () => {
    const file = makePly(encoding, AWKWARD);
    // A last line needs no line break.
    for (let length = 0; length < file.length - (encoding === 'ascii' ? 1 : 0); length++) {
      expect((await rejection(file.subarray(0, length))).code).toBe('invalid-file');
    }
  });

  test('mutations', async () => {
    const mesh = [
      vertices(SQUARE),
      faces([
        [0, 1, 2, 3],
        [0, 2, 1, 3],
      ]),
      faces([[0, 1, 3, 2, -1]], 'int int', 'tristrips'),
    ];
    for (const elements of [AWKWARD, mesh]) expect(await fuzz(makePly(encoding, elements), 1000)).toBeGreaterThan(0);
  });
});

describe('polygons', () => {
  // A 3 by 3 square with a 1 by 2 notch, counter-clockwise.
  const xs = [0, 3, 3, 2, 2, 1, 1, 0];
  const ys = [0, 0, 3, 3, 1, 1, 3, 3];

  test.each([0, 1, 2])('a concave one facing axis %i keeps area and winding from any corner', async (axis) => {
    const rows = xs.map((x, i) => {
      const point = [5400000, 5400000, 5400000];
      point[(axis + 1) % 3] += x;
      point[(axis + 2) % 3] += ys[i];
      return point;
    });
    for (const direction of [1, -1]) {
      for (let start = 0; start < 8; start++) {
        const corners = xs.map((_, i) => (8 + start + direction * i) % 8);
        const geometry = await readGeometry(makePly('ascii', [faces([corners]), vertices(rows, 'double')]));
        const areas = areaVectors(geometry).map((vector) => direction * vector[axis]);
        expect(Math.min(...areas)).toBeGreaterThanOrEqual(0);
        expect(areas.reduce((sum, area) => sum + area)).toBe(7);
      }
    }
  });

  test('triangles and quads keep their order', async () => {
    const file = makePly('ascii', [
      vertices(SQUARE),
      faces([
        [3, 2, 1],
        [0, 1, 2, 3],
        [1, 2, 3],
      ]),
    ]);
    expect([...(await readGeometry(file)).indices]).toEqual([3, 2, 1, 0, 1, 2, 0, 2, 3, 1, 2, 3]);
  });
});

describe('text', () => {
  const positionsOf = async (rows, type) => (await readGeometry(makePly('ascii', [vertices(rows, type)]))).positions;

  test('survey northings declared as float stay 0.25 apart', async () => {
    const positions = await positionsOf([
      [0, '5400000.10', 0],
      [0, '5400000.35', 0],
    ]);
    expect(positions).toEqual(Float64Array.of(0, 5400000.1, 0, 0, 5400000.35, 0));
  });

  test.each(['16777217', '5.4000001e6', '1e39', '1e-50', '0.123456789012'])('float %s needs float64', async (text) => {
    expect(await positionsOf([[text, 0, 0]])).toEqual(Float64Array.of(Number(text), 0, 0));
  });

  test('one wide number late in a file is kept', async () => {
    const positions = await positionsOf([...Array(100_000).fill([0.25, 0.5, 0.75]), [0, '5400000.10', 0]]);
    expect([positions[0], positions.at(-2)]).toEqual([0.25, 5400000.1]);
  });

  test('float32 printed in any usual way stays float32', async () => {
    const random = randomFrom(1);
    const values = Float32Array.from({ length: 3000 }, () => (random(2 ** 30) - 2 ** 29) / 10 ** random(12));
    const rows = Array.from(values, (value) => [value.toPrecision(9), value.toFixed(6), value.toExponential(18)]);
    expect(await positionsOf(rows)).toEqual(Float32Array.from(rows.flat(), Number));
  });

  test('numbers parse as Number does', async () => {
    const random = randomFrom(2);
    const digits = (most) => Array.from({ length: random(most) }, () => random(10)).join('');
    const exponent = () => ['', `e${random(30)}`, `E-${random(330)}`, `e+0${random(10)}`][random(4)];
    const number = () =>
      `${['', '-', '+'][random(3)]}${digits(12)}${['.0', '7.', '1'][random(3)]}${digits(12)}${exponent()}`;
    const rows = Array.from({ length: 5000 }, () => [number(), number(), number()]);
    expect(await positionsOf(rows, 'double')).toEqual(Float64Array.from(rows.flat(), Number));
  });

  test('numbers that are not finite keep their place', async () => {
    const positions = await positionsOf([
      ['nan', '-nan(ind)', '1.#QNAN0'],
      ['inf', '-1.#INF', 1],
    ]);
    expect([...positions]).toEqual([Number.NaN, Number.NaN, Number.NaN, Infinity, -Infinity, 1]);
  });

  const start = 'ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty uchar z\n';
  const body = (text) => `${start}end_header\n${text}`;

  test('a byte-order mark, tabs, blank lines and no last line break', async () => {
    const { positions } = await readGeometry(Buffer.from(`\ufeff${body('\n  1\t2  3 \r\n\n4 5 6')}`));
    expect([...positions]).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test.each([
    [body('1 2 3\r\n\r\n4 5\n'), 'line 10: the line ends where a number should be'],
    [body('1 2 3 4\n'), 'line 8: the line should end, but goes on with "4"'],
    [body('1,5 2 3\n'), 'line 8: "1,5" is not a number'],
    [body('1e 2 3\n'), 'line 8: "1e" is not a number'],
    [body('-. 2 3\n'), 'line 8: "-." is not a number'],
    [body('\x1b[2J 2 3\n'), 'line 8: "?[2J" is not a number'],
    [body('1 2 256\n'), 'line 8: "z" is 256; expected an integer from 0 to 255'],
    [body('1 2 3\n4 5 6\n7 8 9\n'), 'line 10: the file goes on after all the rows that the header promises'],
    [start, 'line 6: the file ends before end_header'],
    [body('').replace('uchar', 'half'), 'line 6: "half" is not a PLY type'],
    [body('').replace(' z', ' w'), 'line 3: the vertex element needs the properties x, y and z'],
    [body('').replace('x 2', 'x -2'), 'line 3: an element is declared as "vertex -2"; expected a name and a count'],
  ])('refusal %#', async (text, message) => {
    expect(await rejection(Buffer.from(text))).toMatchObject({ code: 'invalid-file', message: `scan, ${message}` });
  });

  test.each([
    ['header', `${start}comment `],
    ['line', body('')],
  ])('an endless %s is refused', async (_, text) => {
    const filler = new Uint8Array(2 ** 20).fill(48);
    const endless = new ReadableStream({
      start: (controller) => controller.enqueue(Buffer.from(text)),
      pull: (controller) => controller.enqueue(filler),
    });
    expect((await rejection(endless)).code).toBe('limit-exceeded');
  });
});
