import { decode } from 'fast-png';
import { afterAll, expect, test } from 'vitest';
import { openCloud, placeCamera, projectCloud, readCloud } from '../../src/cloud/index.js';
import { createEngine } from '../../src/index.js';
import { readGeometry, writePng } from '../../src/io/index.js';
import { lasRecord } from '../cli/support.js';
import { makeLas } from '../io/make-las.js';

const engine = await createEngine({ backend: 'wasm' });
afterAll(() => engine.destroy());

/** Every third point is withheld and stands above the rest, as do the first four. */
function survey(format, count, { extra = 0, gain = 256 } = {}) {
  const records = Array.from({ length: count }, (_, i) => {
    const withheld = i < 4 || i % 3 === 0;
    const xyz = [(i * 7919) % 1000, (i * 104_729) % 997, withheld ? 300 : (i * 31) % 90];
    const color = [i % 256, (3 * i) % 256, 200].map((value) => gain * value);
    const bytes = lasRecord(format, { xyz, color, withheld, extra: Buffer.alloc(extra) });
    bytes.writeUInt16LE(i % 5000, 12);
    return bytes;
  });
  return makeLas({ format, records, scale: [0.01, 0.01, 0.01], offset: [500_000, 5_400_000, 100] });
}

test.each([
  ['format 2', () => survey(2, 3000), {}, undefined],
  ['8-bit colour', () => survey(3, 3000, { gain: 1 }), {}, undefined],
  ['no colour', () => survey(6, 3000), {}, undefined],
  ['withheld points kept', () => survey(7, 3000, { extra: 1 }), { keepWithheld: true }, 'intensity'],
  ['another attribute', () => survey(1, 3000), {}, 'gps_time'],
  ['several batches', () => survey(2, 1500, { extra: 40_001 }), {}, undefined],
])('a LAS file gives the picture and depth of its unpacked points: %s', async (_, make, options, colorBy) => {
  const bytes = make();
  const whole = await readCloud(bytes, options);
  const view = await placeCamera(whole, { width: 64, height: 48 });
  const wanted = { picture: { colorBy }, depth: { pointSize: 2 } };
  const cloud = await openCloud(new Blob([bytes]), options);
  const result = await projectCloud(engine, cloud, view, wanted);
  expect(result.picture.count).toBeGreaterThan(300);
  expect(result).toEqual(await projectCloud(engine, whole, view, wanted));
  expect(cloud.withheld).toBe(options.keepWithheld ? 0 : whole.positions.length / 9 + 2);
});

test('a file of withheld points alone, or of none, paints nothing', async () => {
  const view = await placeCamera(await readGeometry(survey(2, 4)), { width: 8, height: 8 });
  for (const count of [0, 4]) {
    const cloud = await openCloud(survey(2, count));
    expect((await projectCloud(engine, cloud, view, { picture: {} })).picture.count).toBe(0);
    expect(cloud.withheld).toBe(count);
  }
});

test.each([
  ['LAS', () => survey(3, 9)],
  ['a table', () => new Blob(['x,y,z,intensity,other\n1,2,3,4,5\n'])],
])('attributes chooses the columns of %s', async (_, source) => {
  const warnings = [];
  const all = await readGeometry(source());
  const options = { name: 'a', attributes: ['intensity', 'absent'], onWarning: (text) => warnings.push(text) };
  expect(await readGeometry(source(), options)).toEqual({
    ...all,
    attributes: { intensity: all.attributes.intensity },
  });
  expect(warnings).toEqual(['a: there is no attribute "absent" to read']);
  await expect(openCloud(source(), options)).rejects.toMatchObject({ field: 'attributes' });
  await expect(readGeometry(source(), { attributes: 'color' })).rejects.toMatchObject({ field: 'attributes' });
});

test('withheld points stay out whichever attributes are chosen', async () => {
  const { value } = await (await openCloud(survey(2, 6), { attributes: [] })).chunks()[Symbol.asyncIterator]().next();
  for (const { positions } of [value, await readCloud(survey(2, 6), { attributes: [] })]) {
    expect([...positions].filter(Number.isNaN)).toHaveLength(4);
  }
});

test('a PNG has the right checksums', async () => {
  const data = Uint8Array.from({ length: 4 * 35 }, (_, i) => 37 * i);
  expect(decode(await writePng({ width: 7, height: 5, data }), { checkCrc: true }).data).toEqual(data);
});
