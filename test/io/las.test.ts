import { describe, expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { COLOR_AT, makeLas, makeLaz, NIR_AT, record, TIME_AT, vlr } from './make-las.js';
import { fuzz, rejection, streamOf } from './support.js';

const line = (format, count) =>
  Array.from({ length: count }, (_, i) =>
    record(format, { xyz: [i, -i, 7], color: [0xff00, 0x8080, 256 * (i % 256)] }),
  );

function descriptor(name, type, options = 0, scale = 0, shift = 0) {
  const bytes = Buffer.alloc(192);
  bytes.set([type, options], 2);
  bytes.write(name, 4);
  bytes.writeDoubleLE(scale, 112);
  bytes.writeDoubleLE(shift, 136);
  return bytes;
}

function patched(bytes, at, ...values) {
  const copy = Buffer.from(bytes);
  copy.set(values, at);
  return copy;
}

describe('LAS', () => {
  test('1.4 with only a 64-bit count', async () => {
    const records = [record(6, { xyz: [12345, 0, 0] })];
    const file = makeLas({ format: 6, records, scale: [0.001, 1, 1], offset: [500000, 0, 0] });
    expect(file.readUInt32LE(107)).toBe(0);
    expect((await readGeometry(file)).positions).toEqual(Float64Array.of(500012.345, 0, 0));
  });

  test('survey northings stay 0.25 apart', async () => {
    const records = [540000010, 540000035].map((y) => record(0, { xyz: [0, y, 0] }));
    const { positions } = await readGeometry(makeLas({ records, scale: [0.01, 0.01, 0.01] }));
    expect(positions[4] - positions[1]).toBeCloseTo(0.25, 8);
  });

  // Each version with every point format that it defines.
  const pairs = [2, 2, 4, 6, 11].flatMap((formats, minor) => Array.from({ length: formats }, (_, i) => [minor, i]));
  test.each(pairs)('version 1.%i in point format %i', async (minor, format) => {
    const file = makeLas({ minor, format, records: line(format, 2), scale: [0.5, 2, 4], offset: [10, 20, 30] });
    expect((await readGeometry(file)).positions).toEqual(Float64Array.of(10, 20, 58, 10.5, 18, 58));
  });

  test.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10])('every field of point format %i', async (format) => {
    const { positions, indices, attributes } = await readGeometry(makeLas({ format, records: line(format, 2) }));
    const twice = (Type, value) => Type.of(value, value);
    const legacy = format < 6;
    expect(positions).toEqual(Float64Array.of(0, 0, 7, 1, -1, 7));
    expect(indices).toBeUndefined();
    expect(attributes).toEqual({
      intensity: twice(Uint16Array, 51234),
      classification: twice(Uint8Array, legacy ? 9 : 200),
      classification_flags: twice(Uint8Array, legacy ? 5 : 13),
      withheld: twice(Uint8Array, 1),
      return_number: twice(Uint8Array, legacy ? 2 : 10),
      number_of_returns: twice(Uint8Array, legacy ? 3 : 11),
      scan_direction_flag: twice(Uint8Array, 0),
      edge_of_flight_line: twice(Uint8Array, 1),
      user_data: twice(Uint8Array, 77),
      point_source_id: twice(Uint16Array, 4321),
      ...(legacy
        ? { scan_angle_rank: twice(Int8Array, -17) }
        : { scan_angle: twice(Int16Array, -15000), scanner_channel: twice(Uint8Array, 2) }),
      ...(TIME_AT[format] && { gps_time: twice(Float64Array, 123456789.123456) }),
      ...(COLOR_AT[format] && { color: Uint8Array.of(255, 128, 0, 255, 128, 1) }),
      ...(NIR_AT[format] && { nir: twice(Uint16Array, 60000) }),
    });
  });

  test('the scale of colour is told from the whole file', async () => {
    const records = Array(60_000).fill(record(2, { color: [255, 128, 1] }));
    const eightBit = await readGeometry(makeLas({ format: 2, records }));
    expect([...eightBit.attributes.color.subarray(0, 3)]).toEqual([255, 128, 1]);
    records.push(record(2, { color: [65535, 0, 0] }));
    const { color } = (await readGeometry(makeLas({ format: 2, records }))).attributes;
    expect([...color.subarray(-6), color[0]]).toEqual([0, 0, 0, 255, 0, 0, 0]);
  });

  test('extra bytes', async () => {
    const extra = Buffer.from([9, 9, 0xfe, 0xff, 1, 2, 3]);
    const described = [
      descriptor('padding', 0, 2),
      descriptor('height', 4, 8 | 16, 0.25, 100),
      descriptor('pair', 11),
      descriptor('Intensity', 1),
      descriptor('stripped', 10),
    ];
    const vlrs = [vlr('LASF_Spec', 4, Buffer.concat(described))];
    const { attributes } = await readGeometry(makeLas({ records: [record(0, { extra })], vlrs }));
    expect(attributes).toMatchObject({
      height: Float64Array.of(99.5),
      pair_0: Uint8Array.of(1),
      pair_1: Uint8Array.of(2),
      intensity: Uint16Array.of(51234),
      intensity_2: Uint8Array.of(3),
    });
    expect(attributes).not.toHaveProperty('stripped');
  });

  test('no points', async () => {
    expect((await readGeometry(makeLas({}))).positions).toEqual(new Float64Array(0));
  });

  const good = makeLas({ records: line(0, 3) });
  test.each([
    [good.subarray(0, 100), 'byte 100: the file ends inside its header'],
    [good.subarray(0, 270), 'byte 270: the header promises 3 points, but the file ends after 2'],
    [makeLas({ count: 4e9 }), 'byte 227: the header promises 4,000,000,000 points, but the file ends after 0'],
    [patched(good, 24, 2, 0), 'byte 24: the LAS version is 2.0; expected 1.0 to 1.4'],
    [patched(good, 104, 11), 'byte 104: the point format is 11; expected 0 to 10'],
    [patched(good, 105, 0), 'byte 105: a point has 0 bytes; format 0 needs 20'],
    [patched(good, 96, 10), 'byte 96: the points are said to start inside the header'],
    [makeLas({ scale: [1, Number.NaN, 1] }), 'byte 139: the y scale is NaN'],
    [patched(good, 104, 0x80), 'byte 104: the points are marked as compressed, but there is no LASzip record'],
  ])('refusal %#', async (bytes, message) => {
    for (const source of [bytes, streamOf(bytes, 50)]) {
      expect(await rejection(source)).toMatchObject({ code: 'invalid-file', message: `scan, ${message}` });
    }
  });

  test('extended records are not read as points', async () => {
    const file = makeLas({ format: 6, records: line(6, 3) });
    file.writeBigUInt64LE(375n + 60n, 235);
    file.writeUInt32LE(1, 243);
    expect((await rejection(file)).message).toContain('byte 435: the header promises more points than fit');
  });

  test('more points than can be indexed', async () => {
    expect((await rejection(makeLas({ format: 6, count: 2 ** 40 }))).code).toBe('limit-exceeded');
  });

  test('mutations', async () => {
    const vlrs = [vlr('LASF_Spec', 4, descriptor('a', 3))];
    const records = Array(5).fill(record(7, { extra: Buffer.alloc(2) }));
    expect(await fuzz(makeLas({ format: 7, records, vlrs }), 1500)).toBeGreaterThan(0);
  });
});

describe('LAZ', () => {
  test.each([0, 1, 2, 3, 6, 7, 8])('format %i with extra bytes equals its LAS, chunk after chunk', async (format) => {
    const records = line(format, 4).map((point, i) => Buffer.concat([point, Buffer.from([i, 1])]));
    const vlrs = [vlr('LASF_Spec', 4, descriptor('a', 3))];
    const geometry = await readGeometry(streamOf(makeLaz({ format, records, vlrs }), 7));
    expect(geometry.attributes.a).toEqual(Uint16Array.of(256, 257, 258, 259));
    expect(geometry).toEqual(await readGeometry(makeLas({ format, records, vlrs })));
  });

  test.each([0, 6])('a chunk of format %i that is longer than a block', async (format) => {
    const records = [record(format, { xyz: [2, 1, 0] })];
    const { positions } = await readGeometry(makeLaz({ format, records, repeat: 120_000 }));
    expect(positions.length).toBe(360_000);
    expect(positions.every((value, i) => value === 2 - (i % 3))).toBe(true);
  });

  test.each([3, 7])('format %i cut anywhere', async (format) => {
    const file = makeLaz({ format, records: line(format, 2) });
    for (let length = 0; length < file.length; length++) {
      expect((await rejection(file.subarray(0, length))).code).toBe('invalid-file');
    }
    expect((await rejection(file.subarray(0, -1))).message).toContain('promises 2 points, but the file ends after 1');
  });

  test.each([3, 7])('format %i with a wrong count', async (format) => {
    const records = line(format, 3);
    expect((await rejection(makeLaz({ format, records, count: 4e9 }))).message).toContain('the file ends after 3');
    expect((await rejection(makeLaz({ format, records, count: 2 }))).message).toContain('data is left after the 2');
  });

  test('a chunk that expands without end', async () => {
    expect((await rejection(makeLaz({ format: 6, records: line(6, 1), repeat: 4e9 }))).code).toBe('limit-exceeded');
  });

  test('what the decoder cannot do is named', async () => {
    for (const format of [4, 5, 9, 10]) {
      expect((await rejection(makeLaz({ format, records: line(format, 1) }))).message).toContain('waveform packets');
    }
    const varying = patched(makeLaz({ format: 0, records: line(0, 1) }), 227 + 54 + 12, 255, 255, 255, 255);
    expect((await rejection(varying)).message).toContain('chunks of varying size');
    const oldCoder = patched(makeLaz({ format: 0, records: line(0, 1) }), 227 + 54 + 38, 1);
    expect((await rejection(oldCoder)).message).toContain('version 1 of the point coder');
  });

  test('reads may overlap, and add no process listeners', async () => {
    const listeners = () => ['uncaughtException', 'unhandledRejection'].map((event) => process.listenerCount(event));
    const before = listeners();
    const streams = [3, 7].map((format) => streamOf(makeLaz({ format, records: line(format, 2) }), 5));
    for (const { positions } of await Promise.all(streams.map((stream) => readGeometry(stream)))) {
      expect(positions).toEqual(Float64Array.of(0, 0, 7, 1, -1, 7));
    }
    expect(listeners()).toEqual(before);
  });

  test.each([3, 7])('mutations of format %i', async (format) => {
    expect(await fuzz(makeLaz({ format, records: line(format, 1), repeat: 50 }), 300)).toBeGreaterThan(0);
  });
});
