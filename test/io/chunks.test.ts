import { describe, expect, test, vi } from 'vitest';
import { createEngine } from '../../src/index.js';
import { readChunks, readGeometry } from '../../src/io/index.js';
import { makeLas, record } from './make-las.js';
import { faces, makePly, vertices } from './make-ply.js';
import { expectSameBytes, joinedChunks, streamOf } from './support.js';

const ROWS = 40_000;
const text = Array.from({ length: ROWS }, (_, i) => `${i}.25,0.500000000000,-1.00000000000,${i % 256},0,9,7\n`).join(
  '',
);
const csv = Buffer.from(`x,y,z,r,g,b,class\n${text}`);
const las = (...colors) =>
  makeLas({ format: 2, records: colors.flatMap((color) => Array(45_000).fill(record(2, { color }))) });

test.each([
  ['CSV', () => csv],
  ['UTF-16', () => Buffer.from(csv.toString(), 'utf16le')],
  ['LAS that starts black', () => las([0, 0, 0], [65535, 256, 0])],
  ['LAS that ends dark', () => las([65535, 256, 0], [200, 1, 0], [200, 1, 0])],
])('the chunks of %s join into what readGeometry gives', async (_, make) => {
  const file = make();
  const { geometry, chunks } = await joinedChunks(streamOf(file, 70_001));
  expect(chunks).toBeGreaterThan(1);
  expectSameBytes(geometry, await readGeometry(file));
});

test('colour is scaled by its peak so far', async () => {
  const { color } = (await joinedChunks(las([200, 1, 0], [65535, 256, 0]))).geometry.attributes;
  expect([...color.subarray(0, 3), ...color.subarray(-3)]).toEqual([200, 1, 0, 255, 1, 0]);
});

test('a mesh gives its vertices, and an empty file no chunk', async () => {
  const corners = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
  ];
  const { geometry } = await joinedChunks(makePly('ascii', [vertices(corners), faces([[0, 1, 2]])]));
  expect([...geometry.positions]).toEqual(corners.flat());
  expect((await joinedChunks(Buffer.from('x,y,z\n'))).chunks).toBe(0);
});

test('an engine takes a chunk as it is, and its arrays may be transferred', async () => {
  const engine = await createEngine({ backend: 'reference' });
  const matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -0.5, 0, 1 - ROWS, 0, 0, 1];
  const seen = [];
  for await (const chunk of readChunks(csv)) {
    const { sources } = await engine.project(chunk, { matrix, viewport: { width: 9, height: 9 } });
    seen.push(...sources.map((index) => chunk.first + index));
    structuredClone(chunk, { transfer: [chunk.positions.buffer] });
  }
  expect(seen).toEqual([ROWS - 2, ROWS - 1]);
});

/** Gives the table, and then nothing for ever. */
function stalling() {
  const cancel = vi.fn();
  return { cancel, stream: new ReadableStream({ start: (controller) => controller.enqueue(csv), cancel }) };
}

test('leaving the loop releases a stream', async () => {
  const { stream, cancel } = stalling();
  for await (const _ of readChunks(stream)) break;
  expect(cancel).toHaveBeenCalledOnce();
  expect(stream.locked).toBe(false);
});

test('a fault comes after the chunks before it, with its line', async () => {
  const chunks = readChunks(Buffer.concat([csv, Buffer.from('1,2\n')]), { name: 'a' });
  expect((await chunks.next()).value.first).toBe(0);
  await expect(chunks.next()).rejects.toThrow('a, line 40,002: ');
});

describe.each([readGeometry, joinedChunks])('%o', (read) => {
  const wide = Buffer.from(csv.toString(), 'utf16le');
  test.each([
    ['bytes', () => csv, csv.length, csv.length],
    ['a Blob of UTF-16', () => new Blob([wide]), wide.length, wide.length],
    ['a stream', () => streamOf(csv, 99_999), csv.length, undefined],
  ])('reports progress through %s', async (_, source, size, total) => {
    const calls = [];
    await read(source(), { onProgress: (...call) => calls.push(call) });
    expect(calls.length).toBeGreaterThan(1);
    expect(calls.at(-1)).toEqual([size, total]);
    expect(calls.every(([done], i) => i === 0 || done > calls[i - 1][0])).toBe(true);
  });

  const reason = new Error('stop');

  test('an abort rejects with its reason, before, during and while a stream stalls', async () => {
    for (const moment of ['before', 'during', 'stalled']) {
      const { stream, cancel } = stalling();
      const controller = new AbortController();
      const abort = () => controller.abort(reason);
      if (moment === 'before') abort();
      const onProgress = (done) => {
        if (moment === 'during') abort();
        else if (done === csv.length) setTimeout(abort);
      };
      await expect(read(stream, { signal: controller.signal, onProgress })).rejects.toBe(reason);
      expect(cancel).toHaveBeenCalledOnce();
      expect(stream.locked).toBe(false);
    }
  });

  test('what onProgress throws comes out as it is', async () => {
    const onProgress = () => {
      throw reason;
    };
    await expect(read(new Blob([csv]), { onProgress })).rejects.toBe(reason);
  });
});
