import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { openCloud } from '../../src/cloud/index.js';
import { lazPasses } from '../../src/cloud/laz-passes.js';
import { readChunks, readGeometry } from '../../src/io/index.js';
import { makeLas, makeLaz, record } from './make-las.js';
import { makePcd } from './make-pcd.js';
import { makePly, vertices } from './make-ply.js';
import { fuzz, randomFrom, rejection, streamOf } from './support.js';

const point = (format) => record(format, { xyz: [1, 2, 3] });
const LAS = makeLas({ records: [point(0)] });
const LAZ = [0, 6].map((format) => makeLaz({ format, records: [point(format)] }));

test.each([
  ['a.las', LAS],
  ...LAZ.map((file) => ['a.laz', file]),
  ['a.ply', makePly('binary_little_endian', [vertices([[1, 2, 3]])])],
  ['a.pcd', makePcd('ascii', { rows: [[1, 2, 3]] })],
  ['a.obj', Buffer.from('v 1 2 3\n')],
  ['a.csv', Buffer.from('\ufeffx,y,z\n1,2,3', 'utf16le')],
  ['a.pcd.bin', Buffer.from(Float32Array.of(1, 2, 3, 4, 5).buffer)],
])('%s.gz reads as the plain file does', async (name, file) => {
  const plain = await readGeometry(file, { name });
  expect([...plain.positions]).toEqual([1, 2, 3]);
  for (const source of [gzipSync(file), streamOf(gzipSync(file), 7)]) {
    expect(await readGeometry(source, { name: `${name}.gz` })).toEqual(plain);
  }
});

test.each([LAS, ...LAZ].map((file) => [file]))('a cloud takes the records of gzipped LAS and LAZ', async (file) => {
  const cloud = await openCloud(new Blob([gzipSync(file)]), { keepWithheld: true });
  expect(await lazPasses.get(cloud).sample('Framing')).toBeUndefined();
  const positions = [];
  for await (const chunk of cloud.chunks('Reading', [])) positions.push(...chunk.positions);
  expect(positions).toEqual([1, 2, 3]);
});

test('progress counts the bytes of the file as given', async () => {
  const file = gzipSync('1 2 3\n'.repeat(1000));
  const onProgress = vi.fn();
  await readGeometry(file, { onProgress });
  expect(onProgress).toHaveBeenLastCalledWith(file.length, file.length);
});

test('the checksum counts even where the parser stops early', async () => {
  const file = gzipSync(Buffer.concat([LAS, Buffer.alloc(2 ** 22)]));
  file[file.length - 6] ^= 1;
  expect((await rejection(file)).message).toMatch(/^scan, byte [\d,]+: the gzip data is cut or damaged/);
});

test('a cut is refused, although the table would not show it', async () => {
  expect((await rejection(gzipSync('1 2 3\n').subarray(0, -8))).message).toContain('cut or damaged');
});

test('a stream that inflates without end is refused and cancelled', async () => {
  const zeros = gzipSync(Buffer.alloc(2 ** 22));
  const cancel = vi.fn();
  const stream = new ReadableStream({
    start: (to) => to.enqueue(gzipSync(LAS)),
    pull: (to) => to.enqueue(zeros),
    cancel,
  });
  expect(await rejection(stream)).toMatchObject({ code: 'limit-exceeded', message: expect.stringContaining('gunzip') });
  expect(cancel).toHaveBeenCalledOnce();
});

test('little is inflated ahead of the reader', async () => {
  const random = randomFrom(1);
  const piece = gzipSync(Array.from({ length: 9000 }, () => `${random(1e6)}.5 2.5 3.5\n`).join(''));
  let pieces = 0;
  const chunks = readChunks(new ReadableStream({ pull: (to) => to.enqueue(piece, pieces++) }));
  await chunks.next();
  await new Promise((resolve) => setTimeout(resolve, 30));
  expect(pieces).toBeLessThan(20);
  await chunks.return();
});

test('an abort ends the wait for a stalled stream', async () => {
  const stop = new AbortController();
  const start = gzipSync(LAS).subarray(0, 20);
  const stream = new ReadableStream({ start: (to) => to.enqueue(start) });
  setTimeout(() => stop.abort('stopped'), 10);
  await expect(readGeometry(stream, { signal: stop.signal })).rejects.toBe('stopped');
});

test('mutations give a result or a ClipspaceError', async () => {
  expect(await fuzz(gzipSync(LAS), 150)).toBeGreaterThan(100);
});
