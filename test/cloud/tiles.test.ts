import { afterAll, expect, test } from 'vitest';
import { openCloud, placeCamera, projectCloud, readCloud, summarizeCloud } from '../../src/cloud/index.js';
import { createEngine } from '../../src/index.js';
import { readGeometry } from '../../src/io/index.js';
import { lasRecord } from '../cli/support.js';
import { makeLas, vlr } from '../io/make-las.js';

const engine = await createEngine({ backend: 'wasm' });
afterAll(() => engine.destroy());

const file = (name, content) => new File([content], name);
const triangle = (x) => `v ${x} 0 0\nv ${x + 1} 0 0\nv ${x} 1 0\nf 1 2 3\n`;

function tile(format, count, x, { step = 0.25, origin = x, gain = 256 } = {}) {
  const records = Array.from({ length: count }, (_, i) => {
    const xyz = [x - origin + (i % 20), Math.floor(i / 20), i % 7].map((value) => value / step);
    const color = [i % 256, x % 256, 200].map((value) => gain * value);
    return lasRecord(format, { xyz, color, withheld: i % 5 === 0 });
  });
  return makeLas({ format, records, scale: [step, step, step], offset: [500_000 + origin, 5_400_000, 0] });
}

async function warningsOf(open, files) {
  const warnings = [];
  await open(files, { onWarning: (message) => warnings.push(message) });
  return warnings;
}

test('LAS tiles of any scale, layout and depth of colour draw as their points do, with indices that run on', async () => {
  const files = [
    tile(2, 300, 0),
    tile(2, 200, 15, { origin: 0, gain: 1 }),
    tile(3, 0, 9),
    tile(7, 400, 30, { step: 0.5 }),
    tile(2, 100, 55),
  ];
  const parts = await Promise.all(files.map((bytes) => readCloud(bytes)));
  const positions = Float64Array.from(parts.flatMap((part) => [...part.positions]));
  const color = Uint8Array.from(parts.flatMap((part) => [...part.attributes.color]));
  const shares = [];
  const cloud = await openCloud(files, { onProgress: (share) => shares.push(share) });
  expect(cloud.tiles.map(({ count }) => count)).toEqual([300, 200, 0, 400, 100]);
  const whole = { positions, attributes: { color } };
  const view = await placeCamera(whole, { width: 160, height: 90 });
  const options = { picture: {}, depth: {} };
  const wanted = await projectCloud(engine, whole, view, options);
  expect(wanted.picture.count).toBeGreaterThan(400);
  for (const more of [{}, { onPoints() {} }]) {
    shares.length = 0;
    const { picture, depth } = await projectCloud(engine, cloud, view, { ...options, ...more });
    expect(Buffer.compare(Buffer.from(depth.sources.buffer), Buffer.from(wanted.depth.sources.buffer))).toBe(0);
    expect(Buffer.compare(Buffer.from(picture.data), Buffer.from(wanted.picture.data))).toBe(0);
    expect(cloud.withheld).toBe(200);
    expect([shares, shares.at(-1)]).toEqual([shares.toSorted((a, b) => a - b), 1]);
  }
});

test('files keep their precision and the attributes that all have, and the rest are named', async () => {
  const files = [file('a.las', tile(2, 2, 0)), file('b.csv', 'x,y,z,intensity\n500000.001,5400000.002,3,0.5\n')];
  for (const open of [openCloud, readCloud]) {
    expect((await warningsOf(open, files)).at(-1)).toMatch(/^b\.csv lacks attributes.*: color, /);
  }
  const cloud = await openCloud(files);
  const chunks = [];
  for await (const chunk of cloud.chunks()) chunks.push(chunk);
  expect(chunks.map(({ first, attributes }) => [first, attributes])).toEqual([
    [0, { intensity: Float64Array.of(51234, 51234) }],
    [2, { intensity: Float64Array.of(0.5) }],
  ]);
  expect([...(await readCloud(files)).positions.slice(6)]).toEqual([500000.001, 5400000.002, 3]);
  expect((await summarizeCloud(cloud)).files).toEqual([
    { name: 'a.las', first: 0, count: 2 },
    { name: 'b.csv', first: 2, count: 1 },
  ]);
});

test('coordinate systems are compared by their codes, however they are stated', async () => {
  const las = (name, id, content) =>
    file(name, makeLas({ records: [lasRecord(0, {})], vlrs: [vlr('LASF_Projection', id, content)] }));
  const keys = (code) => Buffer.from(Uint16Array.of(1, 1, 0, 1, 3072, 0, 1, code).buffer);
  const wkt = 'PROJCS["UTM (33N)",GEOGCS["WGS 84",AUTHORITY["EPSG","4326"]],AUTHORITY["EPSG","32633"]]';
  const same = [las('a.las', 34735, keys(32633)), las('b.las', 2112, Buffer.from(wkt))];
  const compound = `COMPD_CS["both",${wkt},VERT_CS["local height",UNIT["metre",1,AUTHORITY["EPSG","9001"]]]]`;
  const others = [las('c.las', 34735, keys(32634)), las('d.las', 2112, Buffer.from(compound))];
  for (const open of [openCloud, readCloud]) {
    expect(await warningsOf(open, same)).toEqual([]);
    expect(await warningsOf(open, [...same, ...others])).toEqual([
      'the coordinate systems differ, and no point is converted: a.las (and 1 more) is in EPSG:32633; ' +
        'c.las is in EPSG:32634; d.las is in EPSG:32633 + "local height"',
    ]);
  }
});

test('meshes keep their faces, and a mesh with bare points is refused where faces are needed', async () => {
  const meshes = [file('a.obj', triangle(0)), file('b.obj', triangle(5))];
  const { indices, positions } = await (await openCloud(meshes)).mesh();
  expect([[...indices], positions[9]]).toEqual([[0, 1, 2, 3, 4, 5], 5]);
  const mixed = [...meshes, file('c.csv', 'x,y,z\n1,2,3\n')];
  expect(await warningsOf(openCloud, mixed)).toEqual([
    expect.stringMatching(/^a\.obj \(and 1 more\) has y up and c\.csv has z up/),
  ]);
  const cloud = await openCloud(mixed);
  await expect(cloud.mesh()).rejects.toThrow('a.obj is a mesh and c.csv a point cloud');
  await expect(readCloud(mixed)).rejects.toThrow('a.obj is a mesh and c.csv a point cloud');
  expect(await summarizeCloud(cloud)).toMatchObject({ count: 7, triangles: 2 });
  expect(await readCloud([meshes[0]])).toEqual(await readGeometry(meshes[0]));
});

test.each([
  [[], 'source'],
  [[new Blob(['1 2 3']), 'b.las'], 'source[1]'],
  [[new Blob(['1 2 3']).stream()], 'source[0]'],
])('a bad list of files is refused: %#', async (files, field) => {
  await expect(openCloud(files)).rejects.toMatchObject({ field });
});
