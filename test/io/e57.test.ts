import { expect, test } from 'vitest';
import { crc32c } from '../../src/io/geometry/e57/checksum.js';
import { readGeometry } from '../../src/io/index.js';
import { doubles, integers, makeE57, seal, singles, structure } from './make-e57.js';
import { expectSameBytes, fuzz, joinedChunks, mutate, randomFrom, rejection, streamOf, warned } from './support.js';

const close = (values) => values.map((value) => (Number.isNaN(value) ? value : expect.closeTo(value, 8)));
const along = (x) => ({
  cartesianX: doubles(x),
  cartesianY: integers(
    x.map(() => 0),
    0,
    0,
  ),
  cartesianZ: integers([], 0, 0),
});
const plain = { count: 2, fields: along([1, 2]) };
const pose = (rotation, translation) =>
  `<pose type="Structure">${structure('rotation', rotation)}${structure('translation', translation)}</pose>`;
const rgb = (field) => ({ colorRed: field, colorGreen: field, colorBlue: field });

// The first is turned a quarter about z. The second is spherical, and has neither a pose nor a colour.
const SCANS = [
  {
    count: 3,
    xml: pose({ w: Math.SQRT1_2, x: 0, y: 0, z: Math.SQRT1_2 }, { x: 500000.125, y: 5400000.25, z: 10 }),
    fields: {
      cartesianX: integers([1001, 0, -3000], -5000, 5000, 'scale="0.001"'),
      cartesianY: integers([0, 0, 4], 0, 7, 'scale="0.5" offset="2"'),
      cartesianZ: singles([3, 0, 0.5]),
      cartesianInvalidState: integers([0, 2, 0], 0, 2),
      intensity: integers([7, 8, 9], 0, 2047),
      isIntensityInvalid: integers([0, 0, 1], 0, 1),
      ...rgb(integers([0x1234, 0, 0xff00], 0, 65535)),
      'nor:normalX': singles([1, 0, 0]),
      'nor:normalY': singles([0, 0, 1]),
      'nor:normalZ': singles([0, 0, 0]),
      rowIndex: integers([0, 1, 300], 0, 300),
    },
  },
  { count: 0, fields: {} },
  {
    count: 3,
    fields: {
      sphericalRange: doubles([2, 1, 4]),
      sphericalAzimuth: doubles([Math.PI / 2, 0, Math.PI]),
      sphericalElevation: doubles([0, 0, Math.PI / 6]),
      sphericalInvalidState: integers([0, 1, 0], 0, 2),
      rowIndex: integers([5, 5, 5], 5, 5),
    },
  },
];
const FILE = makeE57(SCANS);

test('the checksum is the CRC-32C of RFC 3720', () => {
  const of = (byte) => crc32c(new DataView(Uint8Array.from({ length: 32 }, byte).buffer), 0, 32);
  expect([of(() => 0), of(() => 255), of((_, i) => i)]).toEqual([0x8a9136aa, 0x62a8ab43, 0x46dd794e]);
});

test('scans are posed and joined, without their invalid points', async () => {
  const { geometry, warnings } = await warned(FILE, { name: 'a' });
  const { positions, attributes, up } = geometry;
  expect(up).toBe('z');
  expect([...positions]).toEqual(
    close([499998.125, 5400001.251, 13, 499996.125, 5399997.25, 10.5, 0, 2, 0, -Math.sqrt(12), 0, 2]),
  );
  expect(Object.keys(attributes)).toEqual(['color', 'intensity', 'nx', 'ny', 'nz', 'rowIndex', 'scan']);
  expect(attributes.color).toEqual(Uint8Array.of(18, 18, 18, ...Array(9).fill(255)));
  expect(attributes.intensity).toEqual(Float64Array.of(7, NaN, NaN, NaN));
  expect([...attributes.nx, ...attributes.ny]).toEqual(close([0, -1, NaN, NaN, 1, 0, NaN, NaN]));
  expect(attributes.rowIndex).toEqual(Uint16Array.of(0, 300, 5, 5));
  expect(attributes.scan).toEqual(Uint32Array.of(0, 0, 2, 2));
  expect(warnings).toEqual(['a: 2 of 6 points are left out as marked invalid']);
  expect(Object.keys((await readGeometry(FILE, { attributes: ['nx'] })).attributes)).toEqual(['nx']);
});

test('integers of every width are exact, wherever packets cut them', async () => {
  const random = randomFrom(57);
  const cases = Array.from({ length: 64 }, (_, i) => {
    const half = 2n ** BigInt(i);
    const reach = 2 ** Math.min(i, 52);
    const values = Array.from({ length: 9 }, () => Math.floor((random(2 ** 30) / 2 ** 29 - 1) * reach));
    return { values: [-reach, reach - 1, ...values], least: -half, most: half - 1n };
  });
  const fields = Object.fromEntries(
    cases.map(({ values, least, most }, i) => [`f${i}`, integers(values, least, most)]),
  );
  fields.f63.xml = 'type="Integer"';
  const { attributes } = await readGeometry(
    makeE57([{ count: 11, fields: { ...along(Array(11).fill(1)), ...fields } }]),
  );
  for (const [i, { values }] of cases.entries()) expect([...attributes[`f${i}`]], `${i + 1} bits`).toEqual(values);
});

const limits = (least, most) =>
  structure(
    'colorLimits',
    Object.fromEntries(
      Object.keys(rgb(0)).flatMap((name) => [
        [`${name}Minimum`, least],
        [`${name}Maximum`, most],
      ]),
    ),
  );

test.each([
  ["the scan's limits", rgb(integers([0, 51], 0, 65535)), limits(0, 255), [0, 51]],
  ['limits that start above 0', rgb(singles([1, 1.2])), limits(1, 2), [0, 51]],
  ["the field's range, however dark", rgb(integers([0, 255], 0, 65535)), '', [0, 0]],
  ["the field's range, under empty limits", rgb(integers([3, 15], 0, 15)), limits(0, 0), [51, 255]],
  ['its values, with no range', rgb(singles([0.2, 1])), '', [51, 255]],
  ['its flag', { ...rgb(integers([1, 2], 0, 255)), isColorInvalid: integers([0, 1], 0, 1) }, '', [1, 255]],
])('colour follows %s', async (_, fields, xml, greys) => {
  const { attributes } = await readGeometry(makeE57([{ count: 2, xml, fields: { ...plain.fields, ...fields } }]));
  expect([...attributes.color]).toEqual(greys.flatMap((grey) => [grey, grey, grey]));
});

test('a file of several blocks reads the same from every source, and in chunks', async () => {
  const x = Array.from({ length: 150_000 }, (_, i) => i + 0.5);
  const fields = { cartesianX: doubles(x), cartesianY: singles(x), cartesianZ: integers([], 3, 3) };
  const file = makeE57([{ count: x.length, fields }, plain], { piece: 30_001 });
  const whole = await readGeometry(file);
  expect(x.findIndex((value, i) => whole.positions[3 * i] !== value || whole.positions[3 * i + 1] !== value)).toBe(-1);
  expect([...whole.positions.subarray(-7)]).toEqual([3, 1, 0, 0, 2, 0, 0]);
  expectSameBytes(await readGeometry(streamOf(file, 70_001)), whole);
  const { geometry, chunks } = await joinedChunks(new Blob([file]));
  expectSameBytes(geometry, whole);
  expect(chunks).toBeGreaterThan(3);
});

test('a file with no scans has no points', async () => {
  expect((await readGeometry(makeE57([]))).positions).toEqual(new Float64Array(0));
});

const edited = (from, to, scans = [plain]) => makeE57(scans, { edit: (xml) => xml.replace(from, to) });
const patched = (at, ...bytes) => {
  const file = makeE57([plain]);
  file.set(bytes, at);
  return seal(file);
};

test.each([
  [edited('</data3D>', '$&<images2D><a/><a/></images2D>'), 'its 2 pictures are not read'],
  [edited('recordCount="2"', 'recordCount="1"'), 'records past the stated count are not read, in scan 0'],
  [
    makeE57([
      { count: 2, fields: { note: { xml: 'type="String"', bytes: Buffer.from('\x02a\x02b') }, ...plain.fields } },
    ]),
    '"note"',
  ],
  [makeE57([{ ...plain, xml: pose({ w: 0, x: 0, y: 0, z: 0 }, { x: 0, y: 0, z: 0 }) }]), 'not a unit quaternion'],
  [Buffer.concat([makeE57([plain]), Buffer.alloc(3)]), 'what follows the 1,024 bytes'],
])('what is passed over is told: %#', async (file, message) => {
  const { geometry, warnings } = await warned(file);
  expect(warnings).toEqual([expect.stringContaining(message)]);
  expect([...geometry.positions.subarray(0, 3)]).toEqual([1, 0, 0]);
});

test.each([
  ['byte 1,024: the page of 1,024 bytes that starts here fails its checksum', Buffer.from(FILE).fill(1, 1500, 1501)],
  ['but the file ends after 1,500', FILE.subarray(0, 1500)],
  ['byte 8: the version is 2.0', patched(8, 2)],
  ['byte 16: the stated length, 0 bytes', patched(17, 0)],
  ['byte 24: the XML is said to be at', patched(27, 1)],
  ['byte 48: scan 0: no section of points', patched(48, 0)],
  ['byte 84: scan 0: the packet has type 9', patched(84, 9)],
  ['byte 84: scan 0: the packet has 4 fields', patched(88, 4)],
  ['byte 84: scan 0: the packet is shorter than its fields', patched(90, 200)],
  ['promises 3 points, but the section ends after 2', edited('recordCount="2"', 'recordCount="3"')],
  ['line 4 of the XML: "prototype" has neither', edited('cartesianZ', 'z')],
  ['"zip" is a codec that is not read', edited('<codecs type="Vector"/>', '<codecs><a><zip/></a></codecs>')],
  ['"x" has the value "1,5"', makeE57([{ ...plain, xml: pose({ w: 1, x: '1,5', y: 0, z: 0 }, {}) }])],
  ['not valid XML', edited('</data3D>', '')],
  [
    'sections of the scans overlap',
    edited(/<vectorChild.*vectorChild>/s, '$&'.repeat(9), [{ count: 1, fields: along(Array(99).fill(1)) }]),
  ],
])('refused: %s', async (message, file) => {
  expect(await rejection(file)).toMatchObject({ code: 'invalid-file', message: expect.stringContaining(message) });
});

test.each([
  ['nest more than', edited('</data3D>', `$&${'<a>'.repeat(5000)}`)],
  ['byte 32: the XML has', patched(36, 1)],
  ['an E57 stream is held whole', streamOf(patched(21, 1), 100)],
  ["times the file's size", makeE57([{ count: 4e9, fields: { ...plain.fields, cartesianX: integers([], 1, 1) } }])],
  [
    '4,096 fields',
    edited('</prototype>', `${Array.from({ length: 4096 }, (_, i) => `<f${i} type="Float"/>`).join('')}$&`),
  ],
])('over a limit: %s', async (message, file) => {
  expect(await rejection(file)).toMatchObject({ code: 'limit-exceeded', message: expect.stringContaining(message) });
});

test('mutations give geometry or a ClipspaceError', async () => {
  expect(await fuzz(FILE, 200, { format: 'e57' })).toBeGreaterThan(150);
});

test('so do mutations whose checksums are right', async () => {
  const random = randomFrom(2807);
  let read = 0;
  for (let run = 0; run < 600; run++) {
    const file =
      run % 2
        ? seal(Buffer.concat([mutate(FILE, random)], FILE.length))
        : makeE57(SCANS, { edit: (xml) => mutate(Buffer.from(xml), random) });
    const result = await readGeometry(file, { name: 'f', format: 'e57' }).catch((error) => error);
    if (result instanceof Error) {
      expect(`${result.code} ${result.message}`).toMatch(/^(invalid-file|limit-exceeded) f, byte [\d,]+: .+$/);
    } else {
      expect(result.positions.length).toBe(3 * result.attributes.scan.length);
      read++;
    }
  }
  expect(read).toBeGreaterThan(10);
});
