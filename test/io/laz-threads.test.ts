import { readFileSync } from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import * as workers from '../../src/core/workers.js';
import { readLasRecords } from '../../src/io/geometry/read.js';
import { readChunks, readGeometry } from '../../src/io/index.js';
import { makeLaz, record } from './make-las.js';
import { streamOf } from './support.js';

/** Written by laspy, in format 0 and seven chunks: point i of 330,000 is at (i % 1000, ⌊i / 1000⌋, ⌊i / 7000⌋). */
const grid = readFileSync(new URL('grid.laz', import.meta.url));
const gridAt = (i) => [i % 1000, Math.floor(i / 1000), Math.floor(i / 7000)];
const records = Array.from({ length: 32 }, (_, i) => record(7, { xyz: [i, -i, 7] }));
const layered = makeLaz({ format: 7, records, repeat: 10_000 });
const layeredAt = (i) => [Math.floor(i / 10_000), -Math.floor(i / 10_000), 7];
const FILES = [
  ['pointwise', grid, 330_000, gridAt],
  ['layered', layered, 320_000, layeredAt],
];

const refusal = (file, threads) => readGeometry(file, { threads }).catch((error) => error);
const { startWorker } = workers;
afterEach(() => vi.restoreAllMocks());

/** Real workers, watched. `alter` injects a fault into their source. */
function watchWorkers(alter = (source) => source) {
  const seen = { started: 0, stopped: 0, messages: 0, failures: 0 };
  const counted = (event, then) => (value) => {
    seen[event]++;
    then(value);
  };
  vi.spyOn(workers, 'startWorker').mockImplementation((source) => {
    const real = startWorker(alter(source));
    seen.started++;
    const thread = { post: real.post, hold: real.hold, stop: counted('stopped', real.stop) };
    real.onMessage = counted('messages', (message) => thread.onMessage(message));
    real.onFailure = counted('failures', (reason) => thread.onFailure(reason));
    return thread;
  });
  return seen;
}

/** Counts the wrong points. It lets a worker start before going on, as these files are so short. */
async function check(file, count, at, seen) {
  let [total, wrong] = [0, 0];
  for await (const { first, positions } of readChunks(file, { threads: 2 })) {
    if (seen?.started) await vi.waitUntil(() => seen.messages + seen.failures > 0, { timeout: 20_000, interval: 5 });
    for (let i = 0; i < positions.length / 3; i++, total++) {
      if (at(first + i).some((value, axis) => value !== positions[3 * i + axis])) wrong++;
    }
  }
  expect({ total, wrong }).toEqual({ total: count, wrong: 0 });
}

describe.each(FILES)('%s LAZ on threads', (_, file, count, at) => {
  test('a worker decodes some chunks, and order is kept', async () => {
    const seen = watchWorkers();
    for await (const _ of readChunks(file, { threads: 2 })) {
      if (seen.started) await vi.waitUntil(() => seen.messages > 1, { timeout: 20_000, interval: 5 });
    }
    expect(seen).toMatchObject({ started: 1, stopped: 1, failures: 0 });
    await check(new Blob([file]), count, at, watchWorkers());
  });

  test.each([
    ['does not parse', () => '('],
    ['dies at its first chunk', (source) => source.replace('return decode(message)', 'process.exit(1)')],
    ['never answers', (source) => source.replace('return decode(message)', 'return')],
  ])('a worker that %s costs no result', async (_, alter) => {
    const seen = watchWorkers(alter);
    await check(file, count, at, seen);
    expect(seen).toMatchObject({ started: 1, stopped: 1 });
  });

  test('nor does one that is forbidden', async () => {
    const start = vi.spyOn(workers, 'startWorker').mockImplementation(() => {
      throw new Error('forbidden');
    });
    await check(file, count, at);
    expect(start).toHaveBeenCalledOnce();
  });

  test('damage and a cut give the errors of one thread', async () => {
    const middle = file === grid ? file.length >> 1 : file.length - 9 * (36 + 44 + 4096) + 36;
    for (const bad of [Buffer.from(file).fill(255, middle, middle + 40), file.subarray(0, middle)]) {
      const [one, two] = await Promise.all([1, 2].map((threads) => refusal(bad, threads)));
      expect(one.code).toBe('invalid-file');
      expect(two.message).toBe(one.message);
    }
  });

  test('an abort stops the workers', async () => {
    const seen = watchWorkers();
    const controller = new AbortController();
    const read = async () => {
      for await (const _ of readChunks(file, { threads: 2, signal: controller.signal })) {
        if (seen.started) controller.abort('enough');
      }
    };
    await expect(read()).rejects.toBe('enough');
    expect(seen).toMatchObject({ started: 1, stopped: 1 });
  });
});

test('formats 0 to 3 take one thread from a stream, or with a damaged table', async () => {
  const seen = watchWorkers();
  await check(streamOf(grid, 1000), 330_000, gridAt);
  await check(Buffer.from(grid).fill(77, grid.length - 8), 330_000, gridAt);
  expect(seen.started).toBe(0);
});

test('the table is read without a slice past the end', async () => {
  const seen = watchWorkers();
  const blob = new Blob([grid]);
  const slice = vi.spyOn(blob, 'slice');
  await readGeometry(blob, { threads: 2 });
  expect(seen.started).toBe(1);
  expect(Math.max(...slice.mock.calls.map(([, end]) => end))).toBe(grid.length);
});

test('no worker starts for a small file, for one thread, or for a first chunk', async () => {
  const seen = watchWorkers();
  await readGeometry(makeLaz({ format: 7, records, repeat: 100 }), { threads: 8 });
  await readGeometry(grid, { threads: 1 });
  for await (const _ of readChunks(grid, { threads: 8 })) break;
  expect(seen.started).toBe(0);
});

test('a share is the start of every chunk', async () => {
  const firsts = [];
  for await (const { bytes, count } of readLasRecords(grid, {}, { share: 0.01 })) {
    firsts.push([count, Buffer.from(bytes).readInt32LE(4)]);
  }
  expect(firsts).toEqual([0, 50, 100, 150, 200, 250, 300].map((y) => [y < 300 ? 500 : 300, y]));
});

test.each([0, 1.5, '2'])('threads of %j is refused', async (threads) => {
  expect(await refusal(grid, threads)).toMatchObject({ field: 'threads' });
});
