import { encode as encodePng } from 'fast-png';
import jpeg from 'jpeg-js';
import { describe, expect, test, vi } from 'vitest';
import { readChunks, readGeometry } from '../../src/io/index.js';
import { makeLas, makeLaz, record } from './make-las.js';
import { makePcd } from './make-pcd.js';
import { ENCODINGS, makePly, vertices } from './make-ply.js';
import { rejection, streamOf } from './support.js';

const file = makePly('binary_little_endian', [vertices([[1, 2, 3]])]);

function inside(buffer) {
  new Uint8Array(buffer).set(file, 3);
  return new DataView(buffer, 3, file.length);
}

test.each([
  ['a Buffer', () => file],
  ['an ArrayBuffer', () => Uint8Array.from(file).buffer],
  ['an unaligned view', () => inside(new ArrayBuffer(999))],
  ['shared memory', () => inside(new SharedArrayBuffer(999))],
  ['a Blob', () => new Blob([file])],
  ['a File with a misleading name', () => new File([file], 'scan.las')],
  ['a stream of single bytes', () => streamOf(file, 1)],
])('reads %s', async (_, source) => {
  expect((await readGeometry(source())).positions).toEqual(Float32Array.of(1, 2, 3));
});

test('errors name the file', async () => {
  await expect(readGeometry(new File([], 'a.ply'))).rejects.toThrow('a.ply, byte 0: the file is empty');
  await expect(readGeometry(new File(['<html>'], 'a.ply'), { name: 'b' })).rejects.toThrow(
    'b, byte 0: the file starts with "<html>"; expected one of LAS, LAZ, PLY',
  );
});

test.each([
  ['PNG', encodePng],
  ['JPEG', (image) => jpeg.encode(image).data],
])('a %s file is refused as a picture', async (kind, encode) => {
  const data = Uint8Array.from({ length: 4 * 64 * 64 }, (_, i) => (i * i) % 251);
  expect(await rejection(encode({ width: 64, height: 64, data }))).toMatchObject({
    code: 'invalid-file',
    message: expect.stringContaining(`scan, byte 0: the file is a ${kind} picture; expected one of LAS`),
  });
});

test('what is not a source rejects', async () => {
  const locked = streamOf(file, 9);
  locked.getReader();
  const detached = new ArrayBuffer(8);
  structuredClone(detached, { transfer: [detached] });
  const ofText = streamOf(file, 9).pipeThrough(new TextDecoderStream());
  for (const source of ['scan.ply', null, undefined, [1], { body: file }, locked, detached, ofText]) {
    expect(await rejection(source)).toMatchObject({
      code: 'invalid-input',
      message: expect.stringMatching(/^source /),
    });
  }
});

test.each([
  { name: 7 },
  { format: 'tiff' },
  { columns: 'xyz' },
  { decimalMark: ';' },
  { signal: {} },
  { onProgress: 1 },
])('the option %j rejects', async (options) => {
  const error = { code: 'invalid-input', message: expect.stringContaining(`options.${Object.keys(options)[0]} is`) };
  await expect(readGeometry(file, options)).rejects.toMatchObject(error);
  await expect(readChunks(file, options).next()).rejects.toMatchObject(error);
});

test('the values of the format option are fixed', async () => {
  const { message } = await rejection(file, 'a', { format: 'tiff' });
  expect(
    message
      .split('expected')[1]
      .match(/(?<=')\w+(?=')/g)
      .join(' '),
  ).toBe('las laz ply pcd e57 ptx glb gltf npy colmap stl obj bin kitti nuscenes xyz csv asc txt pts');
});

const utf16 = (text) => Buffer.from(text, 'utf16le');

describe.each([
  ['PLY', makePly('ascii', [vertices([[1, 2, 3]])]).toString()],
  ['PCD', makePcd('ascii', { rows: [[1, 2, 3]] }).toString()],
  ['CSV', '测量 😀\nx,y,Höhe\n1,2,3'],
])('%s', (_, text) => {
  test.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE', utf16(`\ufeff${text}`)],
    ['UTF-16BE', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16LE with no mark', utf16(text)],
    ['UTF-16BE with no mark', utf16(text).swap16()],
  ])('reads in %s', async (_, bytes) => {
    expect([...(await readGeometry(streamOf(bytes, 3))).positions]).toEqual([1, 2, 3]);
  });
});

test('UTF-16 that is cut within a character, and UTF-32, are refused', async () => {
  expect((await rejection(utf16('\ufeff1 2 3\n4 5 67').subarray(0, -1))).message).toMatch(
    /^scan, line 2: .* not a number/,
  );
  const utf32 = Uint32Array.from('\ufeff1 2 3', (char) => char.charCodeAt(0));
  expect((await rejection(utf32)).message).toContain('UTF-32');
});

test('a stream that fails gives its cause', async () => {
  const cause = new Error('connection reset');
  const error = await rejection(new ReadableStream({ pull: (controller) => controller.error(cause) }));
  expect(error).toMatchObject({ code: 'unavailable', message: 'scan, byte 0: reading failed: connection reset' });
  expect(error.cause).toBe(cause);
});

test('a refused stream is cancelled and unlocked', async () => {
  const cancel = vi.fn();
  const stream = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(99)), cancel });
  await rejection(stream);
  expect(cancel).toHaveBeenCalledOnce();
  expect(stream.locked).toBe(false);
});

test('LAZ says so where WebAssembly is forbidden', async () => {
  const spy = vi.spyOn(WebAssembly, 'instantiate').mockRejectedValue(new WebAssembly.CompileError('refused'));
  const error = await rejection(makeLaz({ format: 0, records: [record(0)] }));
  spy.mockRestore();
  expect(error).toMatchObject({ code: 'unavailable', message: expect.stringContaining('wasm-unsafe-eval') });
});

const count = 4e9;
const plyStart = (encoding) => makePly(encoding, [{ ...vertices([]), count }]);
const lazOf = (format) => makeLaz({ format, records: [record(format)], count });

test.each([
  ['LAS', makeLas({ count }), record(0)],
  ['pointwise LAZ', lazOf(0), lazOf(0).subarray(-24)],
  ['layered LAZ', lazOf(6), lazOf(6).subarray(-74)],
  ...ENCODINGS.map((encoding) => [encoding, plyStart(encoding), Buffer.from('1.5 2.5 3.5\n')]),
  ...['ascii', 'binary'].map((data) => [`${data} PCD`, makePcd(data, { count }), Buffer.from('1.5 2.5 3.5\n')]),
  ['CSV', Buffer.from('x,y,z\n'), Buffer.from('1.5,2.5,3.5\n')],
  ['KITTI', Buffer.alloc(0), Buffer.from(Float32Array.of(1.5, -2.5, 3.5, 0.5).buffer)],
])('%s yields a chunk having read little of a huge file', async (_, start, row) => {
  const piece = Buffer.concat(Array(1000).fill(row));
  let sent = 0;
  const stream = new ReadableStream({
    start: (controller) => controller.enqueue(start),
    pull(controller) {
      sent += piece.length;
      controller.enqueue(piece);
    },
  });
  const chunks = readChunks(stream);
  expect((await chunks.next()).value.positions.length).toBeGreaterThan(0);
  await chunks.return();
  expect(sent).toBeLessThan(3 * 2 ** 20);
  expect(stream.locked).toBe(false);
});
