import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { createCloudEncoder, openCloud } from '../../src/cloud/index.js';
import { readGeometry, readLasMetadata, writeLas, writePly } from '../../src/io/index.js';
import { makeLas, record, vlr } from '../io/make-las.js';
import { clipspace, inEmptyFolders, ok, PINHOLE, writeCameras, writeTable } from './support.js';

inEmptyFolders();

const wkt = (name) => vlr('LASF_Projection', 2112, Buffer.from(`PROJCS["${name}"]\0`));
const bodyOf = (file) => file.subarray(file.readUInt32LE(96));
const tile = (options, xyz = [1, 2, 3], format = 1) =>
  makeLas({ format, records: [record(format, { xyz })], ...options });

async function rewrite(sources, { color, ...options } = {}) {
  const cloud = await openCloud(sources, { keepWithheld: true });
  const encoder = await createCloudEncoder(cloud, 'las', { ...options, colored: color !== undefined });
  const { length } = encoder.header();
  const rows = [];
  for await (const geometry of cloud.chunks()) rows.push(encoder.rows({ geometry, color }));
  expect(encoder.header().length).toBe(length);
  return Buffer.concat([encoder.header(), ...rows, encoder.trailer()]);
}

test.each([0, 1, 2, 3, 6, 7, 8])('the records of format %i survive byte for byte', async (format) => {
  const fields = { color: [1, 40000, 65535], extra: Buffer.from([9, 8, 7]) };
  const records = [record(format, { xyz: [-5, 6, 7], ...fields }), record(format, { xyz: [1, 2, 3], ...fields })];
  const grid = { scale: [0.5, 0.25, 2], offset: [100, 200, 300] };
  const file = await rewrite(makeLas({ format, records, ...grid, vlrs: [wkt('A')] }));
  expect(bodyOf(file)).toEqual(Buffer.concat(records));
  expect([...file.subarray(24, 26)]).toEqual([1, 4]);
  expect(file.subarray(375, file.readUInt32LE(96))).toEqual(wkt('A'));
  const bounds = { min: [97.5, 200.5, 306], max: [100.5, 201.5, 314] };
  expect(await readLasMetadata(file)).toMatchObject({ format, count: 2, globalEncoding: 16, ...grid, ...bounds });
  expect(file.readUInt32LE(107)).toBe(format < 6 ? 2 : 0);
  expect(file.readUInt32LE(255 + 8 * (format < 6 ? 1 : 9))).toBe(2);
});

test('an extended record survives, also from a source that cannot seek', async () => {
  const points = tile({}, [1, 2, 3], 6);
  const extended = Buffer.alloc(60 + 70000, 'w').fill(0, 0, 60);
  extended.write('LASF_Projection', 2);
  extended.writeUInt16LE(2112, 18);
  extended.writeUInt32LE(70000, 20);
  points.writeUInt32LE(points.length, 235);
  points.writeUInt32LE(1, 243);
  const whole = Buffer.concat([points, extended]);
  for (const source of [whole, gzipSync(whole)]) {
    const file = await rewrite(source);
    expect(file.subarray(file.readUInt32LE(235)).equals(extended)).toBe(true);
  }
});

test('new colours replace the old, or widen the format; a colour that stays keeps its 16 bits', async () => {
  const records = [0, 1].map(() => record(2, { color: [0x1234, 0x5678, 0x9abc] }));
  const body = bodyOf(
    await rewrite(makeLas({ format: 2, records }), { color: Uint8Array.of(0x12, 0x56, 0x9a, 1, 2, 255) }),
  );
  expect(body).toEqual(Buffer.concat([records[0], record(2, { color: [257, 514, 65535] })]));
  const extra = Buffer.from([5, 6]);
  const plain = makeLas({ format: 6, records: [record(6, { extra })] });
  const colored = await rewrite(plain, { color: Uint8Array.of(1, 2, 3) });
  expect(bodyOf(colored)).toEqual(record(7, { color: [257, 514, 771], extra }));
});

test('tiles of different grids and formats keep every coordinate and field', async () => {
  const a = tile({ scale: [0.01, 0.01, 0.01], offset: [1000, 0, 0] });
  const b = tile({ scale: [0.001, 0.001, 0.001], offset: [2000.0005, 0, 0] }, [1, 2, 3], 6);
  const { positions, attributes } = await readGeometry(await rewrite([a, b]));
  expect([...positions]).toEqual([1000.01, 0.02, 0.03, 2000.0015, 0.002, 0.003].map((x) => expect.closeTo(x, 9)));
  for (const [i, source] of [a, b].entries()) {
    const { scan_angle_rank, ...own } = (await readGeometry(source)).attributes;
    for (const name in own) expect([name, attributes[name][i]]).toEqual([name, own[name][0]]);
  }
  expect(attributes.scan_angle[0]).toBe(-2833);
});

test('tiles that one header would misdescribe are refused', async () => {
  await expect(rewrite([tile({ vlrs: [wkt('A')] }), tile({ vlrs: [wkt('B')] })])).rejects.toThrow('coordinate system');
  await expect(rewrite([tile({ vlrs: [wkt('A')] }), tile({})])).rejects.toThrow('coordinate system');
  const longer = makeLas({ format: 1, records: [record(1, { extra: Buffer.alloc(2) })] });
  await expect(rewrite([tile({}), longer])).rejects.toThrow('extra bytes');
  const askew = [tile({}), tile({ offset: [Math.PI, 0, 0] })];
  await expect(rewrite(askew)).rejects.toMatchObject({ field: 'step' });
  expect((await readGeometry(await rewrite(askew, { step: 0.01 }))).positions[3]).toBeCloseTo(4.14, 9);
});

const geometry = {
  positions: Float64Array.of(500000.123456, 4e6, 1, NaN, 0, 0, 500400, 4000001.5, -2),
  attributes: {
    color: Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9),
    classification: Float64Array.of(2, 0, 200),
    intensity: Float32Array.of(0.25, 0, 0.5),
    index: Int16Array.of(-7, 0, 9),
  },
};

test('attributes go to their LAS fields if they fit, and else to extra bytes', async () => {
  const warnings = [];
  const read = await readGeometry(await writeLas(undefined, geometry, { onWarning: (text) => warnings.push(text) }));
  expect([...read.positions]).toEqual([500000.123456, 4e6, 1, 500400, 4000001.5, -2].map((x) => expect.closeTo(x, 7)));
  expect(read.attributes).toMatchObject({
    color: Uint8Array.of(1, 2, 3, 7, 8, 9),
    classification: Uint8Array.of(2, 200),
    intensity_2: Float32Array.of(0.25, 0.5),
    index: Int16Array.of(-7, 9),
    return_number: Uint8Array.of(1, 1),
  });
  expect(warnings).toEqual([expect.stringContaining('intensity_2'), expect.stringContaining('1 left out')]);
});

test('like passes on the grid and the system', async () => {
  const source = tile({ scale: [0.5, 0.5, 0.5], offset: [7, 8, 9], vlrs: [wkt('A')] });
  const file = await writeLas(undefined, await readGeometry(source), { like: await readLasMetadata(source) });
  expect(Buffer.from(file.subarray(375))).toEqual(Buffer.concat([wkt('A'), bodyOf(source)]));
});

test('writePly keeps attributes only on request', async () => {
  const points = { count: 1, sources: Uint32Array.of(2), screen: new Float32Array(4) };
  const [plain, kept] = await Promise.all(
    [{}, { keepAttributes: true }].map(async (options) => readGeometry(await writePly(points, geometry, options))),
  );
  expect(Object.keys(plain.attributes)).toEqual(['color', 'index']);
  expect(kept.attributes).toEqual({
    ...plain.attributes,
    classification: Float64Array.of(200),
    intensity: Float32Array.of(0.5),
    index_2: Int16Array.of(9),
  });
});

test('the command writes the visible points beside other outputs', async () => {
  const records = [
    [0, 0, -5],
    [1, 1, 5],
  ].map((xyz) => record(3, { xyz, color: [300, 400, 500] }));
  writeFileSync('in.las', makeLas({ format: 3, records }));
  writeCameras('c.json', PINHOLE);
  await ok('project in.las --camera c.json --keep-withheld -o o.las -o o.ply -o o.csv');
  expect(bodyOf(readFileSync('o.las'))).toEqual(records[1]);
  const { attributes } = await readGeometry(readFileSync('o.ply'));
  expect(attributes).toMatchObject({ index: Uint32Array.of(1), gps_time: Float64Array.of(123456789.123456) });
});

test('the command names the remedy for LAZ, and for points that no fine scale holds', async () => {
  writeTable('p.csv', 'x,y,z', ['0,0,1', '0,0,1e8']);
  writeCameras('c.json', PINHOLE);
  expect((await clipspace('project p.csv -o o.laz')).stderr).toContain('write a .las');
  expect((await clipspace('project p.csv --camera c.json -o o.las')).stderr).toMatch(/0\.1 or more.*--las-step/);
  expect(existsSync('o.las')).toBe(false);
  await ok('project p.csv --camera c.json --las-step 0.1 -o o.las');
  expect((await readLasMetadata(readFileSync('o.las'))).scale).toEqual([0.1, 0.1, 0.1]);
});
