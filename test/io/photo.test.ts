import { crc32, deflateSync } from 'node:zlib';
import { encode } from 'fast-png';
import jpeg from 'jpeg-js';
import { expect, test } from 'vitest';
import { ClipspaceError } from '../../src/core/errors.js';
import { decodeTurbo } from '../../src/io/photo/jpeg-turbo.js';
import { readPhoto } from '../../src/io/photo/read.js';
import { mutate, randomFrom, streamOf } from './support.js';

function chunk(type, data) {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), Buffer.from(data), Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** A PNG of unfiltered rows. */
function png({ width, rows, height = rows.length, depth = 8, type = 0, interlace = 0, ...chunks }) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, depth, type, 0, 0, interlace]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', header),
    ...Object.entries(chunks).map(([name, data]) => chunk(name, data)),
    chunk('IDAT', deflateSync(Buffer.concat(rows.flatMap((row) => [Buffer.alloc(1), Buffer.from(row)])))),
    chunk('IEND', []),
  ]);
}

/** An EXIF block with one other tag before the orientation. */
function exif(orientation, order) {
  const bytes = Buffer.alloc(38);
  const short = (value, at) => bytes[`writeUInt16${order}`](value, at);
  bytes.write(order === 'LE' ? 'II' : 'MM');
  bytes[`writeUInt32${order}`](8, 4);
  for (const [value, at] of [
    [42, 2],
    [2, 8],
    [0x0100, 10],
    [7, 18],
    [0x0112, 22],
    [3, 24],
    [orientation, 30],
  ])
    short(value, at);
  return bytes;
}

const grey = (...values) => values.flatMap((value) => [value, value, value, 255]);
const halves = Buffer.from(
  Array.from({ length: 32 * 16 }, (_, i) => (i % 32 < 16 ? [200, 30, 60, 255] : grey(90))).flat(),
);
const JPEG = jpeg.encode({ width: 32, height: 16, data: halves }, 95).data;
const PALETTED = { width: 3, depth: 2, type: 3, rows: [[0b01_00_01_00]], PLTE: [1, 2, 3, 4, 5, 6], tRNS: [9] };

test.each([
  ['1-bit grey', { width: 3, depth: 1, rows: [[0b10100000], [0b01000000]] }, grey(255, 0, 255, 0, 255, 0)],
  ['4-bit grey', { width: 3, depth: 4, rows: [[0x1f, 0x80]] }, grey(17, 255, 136)],
  ['16-bit grey', { width: 2, depth: 16, rows: [[0x80, 0x80, 0x01, 0xff]] }, grey(128, 2)],
  ['grey with a transparent value', { width: 2, rows: [[7, 8]], tRNS: [0, 8] }, [...grey(7), 8, 8, 8, 0]],
  ['grey and alpha', { width: 1, type: 4, rows: [[7, 99]] }, [7, 7, 7, 99]],
  ['a 2-bit palette with alpha', PALETTED, [4, 5, 6, 255, 1, 2, 3, 9, 4, 5, 6, 255]],
  ['RGB with a suggested palette', { width: 1, type: 2, rows: [[1, 2, 3]], PLTE: [9, 9, 9] }, [1, 2, 3, 255]],
  ['16-bit RGBA', { width: 1, type: 6, depth: 16, rows: [[1, 1, 2, 2, 3, 3, 4, 4]] }, [1, 2, 3, 4]],
  ['a damaged colour profile', { width: 1, rows: [[5]], iCCP: [1, 2, 3] }, grey(5)],
])('reads a PNG of %s', async (_, parts, rgba) => {
  const { width, rows } = parts;
  expect(await readPhoto(png(parts))).toEqual({ width, height: rows.length, data: Uint8Array.from(rgba) });
});

test('reads an interlaced PNG', async () => {
  const image = { width: 9, height: 11, data: Uint8Array.from({ length: 396 }, (_, i) => i) };
  expect(await readPhoto(encode(image, { interlace: 'Adam7' }))).toEqual(image);
});

test('reads a JPEG from a stream', async () => {
  const { width, height, data } = await readPhoto(streamOf(JPEG, 100));
  expect([width, height, data.length]).toEqual([32, 16, halves.length]);
  expect(Math.max(...halves.map((value, i) => Math.abs(value - data[i])))).toBeLessThanOrEqual(3);
});

test('libjpeg-turbo reads a sound JPEG at any scale, and the lenient decoder one with stray bytes', async () => {
  const close = [200, 30, 60, 255].map((value) => expect.closeTo(value, -0.8));
  for (const width of [32, 16, 8, 4]) {
    const { data } = await decodeTurbo(JPEG, { width, height: width / 2 });
    expect([...data.subarray(-4 * width).subarray(0, 4)]).toEqual(close);
  }
  const stray = Buffer.concat([JPEG.subarray(0, 20), Buffer.of(0xff, 0), JPEG.subarray(20)]);
  expect(await decodeTurbo(stray, { width: 32, height: 16 })).toBeUndefined();
  expect([...(await readPhoto(stray)).data.subarray(0, 4)]).toEqual(close);
});

test('a reduced PNG holds the means of its pixels', async () => {
  const rows = [
    [0, 10, 100, 200],
    [20, 30, 100, 0],
  ];
  const reduced = { width: 2, height: 1, data: Uint8Array.from(grey(15, 100)), fullSize: { width: 4, height: 2 } };
  expect(await readPhoto(png({ width: 4, rows }), { maxPixels: 7 })).toEqual(reduced);
});

function jpegOfSize(side) {
  const bytes = Buffer.from(JPEG);
  const frame = bytes.indexOf(Buffer.of(0xff, 0xc0));
  for (const at of [5, 7]) bytes.writeUInt16BE(side, frame + at);
  return bytes;
}

test.each([
  [Buffer.from('GIF89a'), 'invalid-file', 'starts with "GIF89a"; expected PNG or JPEG'],
  [png(PALETTED).subarray(0, 70), 'invalid-file', 'byte 70: the picture is cut short'],
  [png({ width: 70_000, height: 70_000, rows: [[0]] }), 'limit-exceeded', '70,000 × 70,000 pixels'],
  [png({ width: 8000, height: 8000, rows: [[0]] }), 'invalid-file', 'too short'],
  [png({ width: 1, rows: [Buffer.alloc(2 ** 22)] }), 'invalid-file', 'too long'],
  [png({ ...PALETTED, interlace: 1 }), 'invalid-file', 'interlacing below 8 bits'],
  [jpegOfSize(60_000), 'limit-exceeded', '60,000 × 60,000 pixels'],
  [jpegOfSize(8000), 'invalid-file', 'promises 8,000 × 8,000 pixels'],
  [JPEG.subarray(0, JPEG.length - 20), 'invalid-file', 'cannot be decoded'],
])('refuses a bad picture: %#', async (bytes, code, message) => {
  const error = await readPhoto(bytes, { name: 'photo' }).catch((thrown) => thrown);
  expect(error).toMatchObject({ code, message: expect.stringContaining(message) });
  expect(error.message).toMatch(/^photo/);
});

test.each([
  ['PNG', png(PALETTED)],
  ['JPEG', JPEG],
])('mutations of a %s give a picture or a ClipspaceError', async (_, original) => {
  const random = randomFrom(1);
  for (let run = 0; run < 150; run++) {
    const result = await readPhoto(mutate(original, random)).catch((error) => error);
    if (result instanceof Error) expect(result).toBeInstanceOf(ClipspaceError);
    else expect(result.data.length).toBe(4 * result.width * result.height);
  }
});

const withExif = (tiff) =>
  Buffer.concat([
    JPEG.subarray(0, 2),
    Buffer.of(0xff, 0xe1, 0, 8 + tiff.length),
    Buffer.from('Exif\0\0'),
    tiff,
    JPEG.subarray(2),
  ]);
const dot = (chunks) => png({ width: 1, rows: [[5]], ...chunks });

test.each([
  ['a turned JPEG', withExif(exif(6, 'BE')), ['f: EXIF orientation 6 is not applied']],
  ['a little-endian one', withExif(exif(3, 'LE')), ['f: EXIF orientation 3 is not applied']],
  ['an upright one', withExif(exif(1, 'LE')), []],
  ['one whose EXIF is cut short', withExif(exif(6, 'BE').subarray(0, 25)), []],
  ['a turned PNG', dot({ eXIf: exif(8, 'BE') }), ['f: EXIF orientation 8 is not applied']],
  ['an animated PNG', dot({ acTL: [0, 0, 0, 2, 0, 0, 0, 0] }), ['f: the picture is animated']],
])('the warnings of %s', async (_, file, expected) => {
  const warnings = [];
  await readPhoto(file, { name: 'f', onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual(expected.map((start) => expect.stringContaining(start)));
});
