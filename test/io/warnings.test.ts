import { describe, expect, test } from 'vitest';
import { readTraits } from '../../src/io/geometry/traits.js';
import { readChunks, readGeometry } from '../../src/io/index.js';
import { makeGlb, TRIANGLE } from './make-glb.js';
import { makeLas, record, vlr } from './make-las.js';
import { areaOf, randomFrom, rejection, streamOf, warned } from './support.js';

const text = (content) => Buffer.from(content);
const floats = (values) => Buffer.from(Float32Array.from(values).buffer);
const ply = (lines, body = '1 2 3\n', format = 'ascii') =>
  text(
    `ply\nformat ${format} 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\n${lines}end_header\n${body}`,
  );
const pcd = (line) => text(`FIELDS x y z\n${line}POINTS 1\nDATA ascii\n1 2 3\n`);
const FACE = 'element face 1\nproperty list uchar int vertex_indices\n';

describe('warnings', () => {
  test.each([
    [/words are not read: "name"$/, text('name,x,y,z\noak,1,2,3\n')],
    [/line 3: "CP1" in column "id"/, text('id,x,y,z\n1,1,2,3\nCP1,1,2,3\nCP2,1,2,3\n4,1,2,3\n')],
    [/longitude and latitude.*reproject/, text('lat,lon,alt\n50.1,8.2,100\n')],
    [/not read: "edge"$/, ply('element edge 1\nproperty int a\n', '1 2 3\n0\n')],
    [/lists on vertices are not read: "seen"$/, ply('property list uchar int seen\n', '1 2 3 1 7\n')],
    [/fewer than three corners/, ply(FACE, '1 2 3\n2 0 0\n')],
    [/line 9: the text from "ply" on/, ply('', '1 2 3\nply\n4 5 6\n')],
    [/line 2: VIEWPOINT/, pcd('VIEWPOINT 5 0 0 1 0 0 0\n')],
    [/line 2: lines give their vertices only/, text('v 1 2 3\nl 1 1\nl 1 1\n')],
    [/line 2: unknown statements such as "call"/, text('v 1 2 3\ncall a.obj\ncsh ls\n')],
    [/fewer than three corners/, text('v 1 2 3\nf 1 1\nf 1\nv 1 2 3\n')],
    [/lines give their vertices only/, makeGlb({ primitive: { mode: 3 } })],
    [/morph targets/, makeGlb({ node: { weights: [0.5] } })],
    [/outside the default scene are not read: 1 of 1/, makeGlb({ scenes: [{}] })],
    [/no type are not read: 3 of each point/, makeLas({ records: [record(0, { extra: Buffer.alloc(3) })] })],
  ])('%s, once', async (pattern, file) => {
    expect((await warned(file)).warnings).toEqual([expect.stringMatching(pattern)]);
  });

  test.each([
    ['a table', text('x,y,z\n1,2,3\n')],
    ['a column that was left out', text('oak,1,2,3\n'), { columns: ['', 'x', 'y', 'z'] }],
    ['PLY', ply(FACE, '1 2 3\n3 0 0 0\n')],
    ['PCD', pcd('VIEWPOINT 0 0 0 1 0 0 0\n')],
    ['OBJ', text('mtllib a\no a\nv 1 2 3\nvn 0 0 1\ns off\nusemtl b\nf 1 1 1\n')],
    ['GLB', makeGlb({ node: { weights: [0] } })],
    ['padded LAS', Buffer.concat([makeLas({ records: [record(0)] }), Buffer.alloc(100)])],
  ])('none for %s', async (_, file, options?) => {
    expect((await warned(file, options)).warnings).toEqual([]);
  });

  test('an option that the format has no use for', async () => {
    const { warnings } = await warned(ply(''), { name: 'a.ply', columns: ['y', 'x', 'z'] });
    expect(warnings).toEqual(['a.ply: the given names of columns are not used, since the file is read as PLY']);
  });

  test('come once over many chunks, and from UTF-16', async () => {
    const file = Buffer.from(`\ufeffid,x,y,z\n${`${'1,1.5,2.5,3.5\n'.repeat(40_000)}CP,1,2,3\n`.repeat(3)}`, 'utf16le');
    const warnings = [];
    let chunks = 0;
    for await (const _ of readChunks(file, { onWarning: (message) => warnings.push(message) })) chunks++;
    expect(chunks).toBeGreaterThan(1);
    expect(warnings).toEqual([expect.stringContaining('line 40,002')]);
  });

  test('what onWarning throws ends the read', async () => {
    const reason = new Error('strict');
    const onWarning = () => {
      throw reason;
    };
    await expect(readGeometry(text('v 1 2 3\nl 1 1\n'), { onWarning })).rejects.toBe(reason);
  });
});

test.each([
  ['columns', 'a,b,c,d\n1,2,3,4\n', {}],
  ['columns', '1,2,3\n', { columns: ['x', 'y'] }],
  ['columns', '1,2,3,4\n', { columns: ['x', 'y', 'z'] }],
  ['decimalMark', '1,234\t2\t3\n', {}],
  ['decimalMark', '1 2 3\n', { decimalMark: ';' }],
  ['format', '\0\x01\x02', {}],
  ['format', '1 2 3\n', { format: 'dwg' }],
  ['name', '1 2 3\n', { name: 7 }],
  ['onWarning', '1 2 3\n', { onWarning: true }],
  [undefined, '', {}],
])('the error names the field %s for %j', async (field, content, options) => {
  expect((await rejection(text(content), 'f', options)).field).toBe(field);
});

test.each([
  [ply('comment up z\n'), { format: 'ply', mayHaveFaces: false, mayWiden: true, up: 'z' }],
  [ply('comment Up Y\n', '\0'.repeat(12), 'binary_big_endian'), { mayWiden: false, up: 'y' }],
  [ply(`comment up z or so\n${FACE}`, '1 2 3\n3 0 0 0\n'), { mayHaveFaces: true, up: undefined }],
  [pcd(''), { format: 'pcd', mayWiden: true, up: 'z' }],
  [text('v 1 2 3\n'), { format: 'obj', mayHaveFaces: true, mayWiden: true, up: 'y' }],
  [text('# format ascii\n1 2 3\n'), { format: 'xyz', mayHaveFaces: false, mayWiden: false, up: 'z' }],
])('traits %#, with the up axis of the result and of each chunk', async (file, traits) => {
  expect(await readTraits(file)).toMatchObject(traits);
  expect((await readGeometry(file)).up).toBe(traits.up);
  expect((await readChunks(file).next()).value.up).toBe(traits.up);
});

describe('tables', () => {
  test.each([
    ['id,x,y,z\n1,1,1,1\n2,3,3,3\nTotal,4,4,4\n', 'Total'],
    ['name,x,y,z\na,1,1,1\nb,3,3,3\nSumme:,4,4,4\n', 'Summe:'],
    ['x,y,z,name\n1,1,1,a\n3,3,3,b\n2,2,2,"MEAN"\n', 'MEAN'],
  ])('a row that sums up %j is named', async (content, label) => {
    expect((await warned(text(content))).warnings).toContainEqual(
      expect.stringContaining(`line 4: the row "${label}"`),
    );
  });

  test.each([
    ['x\ty\tz\n1 207,5\t2 300,25\t10\n', [1207.5, 2300.25, 10], 0],
    ['x\ty\tz\n1\u00a0207\t5 400 000\t10\n', [1207, 5400000, 10], 0],
    ['x|y|z\n1 207,5|2 300,25|10\n', [1207.5, 2300.25, 10], 0],
    ['1 207,5\t3\t4\n999,5\t3\t4\n', [1207.5, 3, 4, 999.5, 3, 4], 0],
    ['1 207,5\t2 300,25\t10\n', [1207.5, 2300.25, 10], 1],
    ['id x\ty\tz\n1 207.5\t3\t4\n', [207.5, 3, 4], 0],
    ['1 200 300\t7\t8\n', [1, 200, 300], 1],
  ])('blanks in %j', async (content, positions, doubts) => {
    const { geometry, warnings } = await warned(text(content));
    expect([[...geometry.positions], warnings.length]).toEqual([positions, doubts]);
  });
});

describe('bare floats', () => {
  const random = randomFrom(5);
  const point = () => [random(4000) / 1000 - 2, 1 + random(7000) / 1000, random(3000) / 1000 - 1.5];
  const cloud = (rest) => Array.from({ length: 240 }, () => [...point(), ...rest()]);
  const fractions = (count) => () => Array.from({ length: count }, () => random(1000) / 1000);
  const xyz = (points) => Float32Array.from(points.flatMap((each) => each.slice(0, 3)));

  test('two coloured points ask for their columns, and are then read', async () => {
    const file = floats([1, 2, 3, 0.5, 0.5, 0.5, 4, 5, 6, 0.25, 0.25, 0.25]);
    expect((await rejection(file, 'a.bin')).field).toBe('columns');
    expect(await readGeometry(file, { name: 'a.bin', columns: ['x', 'y', 'z', 'r', 'g', 'b'] })).toMatchObject({
      positions: Float32Array.of(1, 2, 3, 4, 5, 6),
      attributes: { color: Uint8Array.of(128, 128, 128, 64, 64, 64) },
    });
  });

  test.each([3, 4, 5, 6, 7, 8, 9, 10, 12])('%i a point are never misread in silence', async (width) => {
    const points = cloud(fractions(width - 3));
    const file = floats(points.flat());
    const result = await warned(file, { name: 'a.bin' }).catch((error) => error);
    if (width >= 4 && width <= 6) expect(result.geometry.positions).toEqual(xyz(points));
    else expect(result.message ?? result.warnings[0]).toContain('columns');

    const columns = ['x', 'y', 'z', ...Array(width - 3).fill('')];
    const { geometry, warnings } = await warned(streamOf(file, 99), { format: 'bin', columns });
    expect([geometry.positions, geometry.attributes, warnings]).toEqual([xyz(points), {}, []]);
  });

  test('an unusual intensity is still read', async () => {
    const points = cloud(() => [random(25500) / 100]);
    const { geometry, warnings } = await warned(floats(points.flat()), { name: 'a.bin' });
    expect([geometry.positions, warnings]).toEqual([xyz(points), []]);
  });

  test('a layout that only the size suggests, or that the values belie, is warned of', async () => {
    expect((await warned(floats(Array(8).fill(1)), { name: 'a.bin' })).warnings[0]).toContain('nothing proves');
    const { warnings } = await warned(floats(cloud(fractions(3)).flat()), { format: 'kitti' });
    expect(warnings).toEqual(['input: it is read as 4 floats a point, but its values suggest 6']);
  });
});

describe('n corners give n − 2 triangles', () => {
  const polygon = (corners) =>
    readGeometry(
      text(`${corners.map((each) => `v ${each.join(' ')}\n`).join('')}f ${corners.map((_, i) => i + 1).join(' ')}\n`),
    );

  test('whose edges add up to the outline, flat or not', async () => {
    const random = randomFrom(3);
    const rings = Array.from({ length: 300 }, () =>
      Array.from({ length: 4 + random(9) }, () => [random(4), random(4), random(2)]),
    );
    for (const ring of [
      [
        [0, 0, 0],
        [2, 0, 0],
        [2, 2, 0],
        [2, 0, 1],
        [0, 2, 0],
      ],
      ...rings,
    ]) {
      const { indices } = await polygon(ring);
      expect(indices.length).toBe(3 * (ring.length - 2));
      const uses = new Map();
      indices.forEach((from, i) => {
        const edge = [from, indices[i % 3 === 2 ? i - 2 : i + 1]].sort((a, b) => a - b).join();
        uses.set(edge, (uses.get(edge) ?? 0) + 1);
      });
      const outline = ring.map((_, i) => (i === 0 ? `0,${ring.length - 1}` : `${i - 1},${i}`));
      expect([...uses].flatMap(([edge, count]) => (count === 1 ? edge : [])).sort()).toEqual(outline.sort());
    }
  });

  test('and corners that repeat or are in line add no area', async () => {
    const ring = [
      [2, 1],
      [1, 1],
      [1, 1],
      [1, 2],
      [0, 2],
      [0, 1],
      [0, 0],
      [1, 0],
      [2, 0],
      [2, 0],
    ];
    const geometry = await polygon(ring.map((corner) => [...corner, 0]));
    expect([geometry.indices.length, areaOf(geometry)]).toEqual([24, 3]);
  });
});

describe('LAS', () => {
  const records = [1, 2, 3].map((x) => record(6, { xyz: [x, 0, 0] }));

  test('records past the count are warned of, unless they are extended records', async () => {
    const file = makeLas({ format: 6, records, count: 1 });
    for (const source of [file, streamOf(file, 50)]) {
      const { geometry, warnings } = await warned(source);
      expect([geometry.positions.length, warnings]).toEqual([3, [expect.stringContaining('more than the 1 points')]]);
    }
    file.writeUInt32LE(1, 243);
    file.writeUInt32LE(375 + 60, 235);
    expect((await warned(file)).warnings).toHaveLength(1);
    file.writeUInt32LE(375 + 30, 235);
    expect((await warned(file)).warnings).toEqual([]);
  });

  test('no_data gives NaN, and is compared before scaling', async () => {
    const [short, float] = [Buffer.alloc(192), Buffer.alloc(192)];
    short.set([4, 1 | 8, 97], 2);
    short.writeBigInt64LE(-9999n, 40);
    short.writeDoubleLE(0.5, 112);
    float.set([9, 1, 98], 2);
    float.writeDoubleLE(-99.9, 40);
    const extras = [
      [-9999, 7],
      [-19998, -99.9],
    ].map(([a, b]) => Buffer.concat([Buffer.from(Int16Array.of(a).buffer), floats([b])]));
    const file = makeLas({
      records: extras.map((extra) => record(0, { extra })),
      vlrs: [vlr('LASF_Spec', 4, Buffer.concat([short, float]))],
    });
    expect((await readGeometry(file)).attributes).toMatchObject({
      a: Float64Array.of(Number.NaN, -9999),
      b: Float32Array.of(7, Number.NaN),
    });
  });

  test.each([
    [0, 0x80],
    [6, 4],
  ])('withheld in point format %i', async (format, bit) => {
    const flagged = [bit, 255 - bit].map((flags) => record(format).fill(flags, 15, 16));
    expect((await readGeometry(makeLas({ format, records: flagged }))).attributes.withheld).toEqual(
      Uint8Array.of(1, 0),
    );
  });

  const wkt = (content) => [vlr('LASF_Projection', 2112, text(content))];
  const model = (type) => [
    vlr('LASF_Projection', 34735, Buffer.from(Uint16Array.of(1, 1, 0, 1, 1024, 0, 1, type).buffer)),
  ];
  test.each([
    [1, wkt('COMPD_CS["a",GEOGCS["WGS 84"]]')],
    [0, wkt('PROJCS["UTM",GEOGCS["WGS 84"]]')],
    [1, model(2)],
    [0, model(1)],
    [1, [], [8.51, 8.5, 50.01, 50, 140, 100]],
    [0, [], [18, 8, 60, 50, 140, 100]],
  ])('degrees %#', async (count, vlrs, bounds = []) => {
    const file = makeLas({ format: 6, records, vlrs });
    file.set(new Uint8Array(Float64Array.from(bounds).buffer), 179);
    expect((await warned(file)).warnings).toEqual(Array(count).fill(expect.stringMatching(/degrees.*reproject/)));
  });
});

describe('a skinned mesh', () => {
  const skinned = (joints) =>
    makeGlb({
      arrays: [
        ['VEC3', TRIANGLE],
        ['VEC4', Uint8Array.from(joints)],
        ['VEC4', Float32Array.of(1, 0, 0, 0, 1, 0, 0, 0, 0.5, 0.5, 0, 0)],
        [
          'MAT4',
          Float32Array.from([0, -1].flatMap((x) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1])),
          { count: 2 },
        ],
      ],
      primitive: { attributes: { POSITION: 0, JOINTS_0: 1, WEIGHTS_0: 2 } },
      scenes: [{ nodes: [0, 1] }],
      nodes: [
        { mesh: 0, skin: 0, translation: [10, 0, 0] },
        { translation: [0, 0, 2], children: [2] },
        { translation: [1, 4, 0] },
      ],
      skins: [{ joints: [1, 2], inverseBindMatrices: 3 }],
    });

  test('is placed by its joints alone', async () => {
    const { positions } = await readGeometry(skinned([0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0]));
    expect([...positions]).toEqual([0, 0, 2, 1, 4, 2, 0, 3, 2]);
  });

  test('is refused if it uses a joint that is not there', async () => {
    expect((await rejection(skinned(Array(12).fill(2)))).message).toContain('uses joint 2, but the skin has 2');
  });
});
