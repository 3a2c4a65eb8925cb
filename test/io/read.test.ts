import { expect, test, vi } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { chunksOf } from '../../src/io/read.js';
import { makeLas, makeLaz, record } from './make-las.js';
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
  await expect(readGeometry(file, { name: 7 })).rejects.toThrow('options.name');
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
  const chunks = chunksOf(stream, 'huge');
  expect((await chunks.next()).value.positions.length).toBeGreaterThan(0);
  await chunks.return();
  expect(sent).toBeLessThan(3 * 2 ** 20);
  expect(stream.locked).toBe(false);
});
