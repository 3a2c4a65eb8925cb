import { afterEach, expect, test, vi } from 'vitest';
import { openCloud, placeCamera, projectCloud } from '../../src/cloud/index.js';
import { spans } from '../../src/cloud/laz-passes.js';
import { createEngine } from '../../src/index.js';
import { LazDecoder } from '../../src/io/geometry/las/laz-decoder.js';
import { makeLaz, record } from '../io/make-las.js';

const viewport = { width: 64, height: 48 };
afterEach(() => vi.restoreAllMocks());

/** 16 chunks, each `repeat` times a point of a 4 × 4 grid, with the header's x and y running from 0 to `side`. */
async function open(repeat, side, options = {}) {
  const records = Array.from({ length: 16 }, (_, i) => {
    const point = record(6, { xyz: [10 * (i % 4), 10 * (i >> 2), 0], extra: Buffer.alloc(470) });
    return point.fill(0, 15, 16);
  });
  const file = makeLaz({ format: 6, records, repeat });
  for (const at of [179, 195]) file.writeDoubleLE(side, at);
  const cloud = await openCloud(file, { threads: 1, ...options });
  const decode = vi.spyOn(LazDecoder.prototype, 'decode');
  return { cloud, decoded: () => decode.mock.calls.reduce((sum, [rows]) => sum + rows, 0) };
}

test('a small file is decoded once for framing, hidden points and projecting, and then let go', async () => {
  const last = {};
  const { cloud, decoded } = await open(100, 30, { onProgress: (share, task) => (last[task] = share) });
  const engine = await createEngine({ backend: 'wasm' });
  const view = await placeCamera(cloud, viewport);
  const { count } = await projectCloud(engine, cloud, view, { onPoints() {}, dropHidden: { pointSize: 1 } });
  expect([count, decoded()]).toEqual([1600, 1600]);
  expect(last).toEqual({ Framing: 1, Drawing: 1, Projecting: 1 });
  await projectCloud(engine, cloud, view, { depth: {} });
  expect(decoded()).toBe(3200);
  engine.destroy();
});

test('a pass over kept records can be aborted', async () => {
  const controller = new AbortController();
  const { cloud } = await open(100, 30, { signal: controller.signal });
  await placeCamera(cloud, viewport);
  controller.abort('enough');
  await expect(cloud.chunks()[Symbol.asyncIterator]().next()).rejects.toBe('enough');
});

test('a large file is framed from the start of each chunk, unless that falls short of its bounds', async () => {
  const quick = await open(8640, 30);
  const view = await placeCamera(quick.cloud, viewport);
  expect(quick.decoded()).toBe(16 * 270);
  vi.restoreAllMocks();
  const slow = await open(8640, 40);
  const exact = await placeCamera(slow.cloud, viewport);
  expect(slow.decoded()).toBe(16 * (270 + 8640));
  expect([...view.matrix]).toEqual([...exact.matrix].map((value) => expect.closeTo(value, 6)));
});

test('height must be spanned too, except over flat land', () => {
  const bounds = { min: [0, 0, 0], max: [100, 100, 35] };
  expect([10, 25, 34].map((z) => spans(Float64Array.of(1, 1, 0, 99, 99, z), bounds))).toEqual([true, false, true]);
  // The rim of a ball is flat too.
  expect(spans(Float64Array.of(0, 0, 50, 100, 100, 51), { ...bounds, max: [100, 100, 100] })).toBe(false);
  expect(spans(new Float64Array(0), bounds)).toBe(false);
});
