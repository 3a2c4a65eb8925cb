import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { ScaledRecords } from '../../src/core/records.js';
import { createEngineWith } from '../../src/engine/create.js';
import { createEngine, type Engine } from '../../src/index.js';
import type { Pool } from '../../src/wasm/pool.js';
import { expectAgreement, expectSameBytes } from '../support/assert.js';
import { describeEngines, WITHOUT_SUBGROUPS } from '../support/engines.js';
import { CAMERA, cloud } from '../support/scenes.js';

const COUNT = 6 * 45_001;
const POSITIONS = cloud(COUNT);
const CALLS = [
  ['transform', {}],
  ['project', {}],
  ['clipLines', { topology: 'strip' }],
  ['clipTriangles', { cull: 'back' }],
  ['rasterize', { pointSize: 3 }],
];

/** The same vertices at another stride and offset, with junk between them. */
function spread(positions, Type, stride, offset) {
  const count = positions.length / 3;
  const out = new Type(offset + (count - 1) * stride + 3).fill(Number.NaN);
  for (let i = 0; i < 3 * count; i++) out[offset + Math.floor(i / 3) * stride + (i % 3)] = positions[i];
  return { positions: out, stride, offset };
}

/** An engine whose workers have started. */
async function threaded(threads) {
  const found = {};
  const engine = await createEngineWith(
    { backend: 'wasm', threads },
    { onPool: (pool) => Object.assign(found, { pool }) },
  );
  await vi.waitUntil(() => engine.project(POSITIONS, CAMERA).then(() => found.pool.delegated > 0), 60_000);
  return { engine, pool: found.pool };
}

describe('three threads', () => {
  let alone: Engine;
  let engine: Engine;
  let pool: Pool;
  beforeAll(async () => {
    alone = await createEngine({ backend: 'wasm', threads: 1 });
    ({ engine, pool } = await threaded(3));
  });
  afterAll(() => engine.destroy());

  /** A busy machine may keep the workers from a call, so it is repeated until they have had a part in it. */
  async function withWorkers(call, check) {
    const before = pool.delegated;
    await vi.waitUntil(async () => [check(await call()), pool.delegated > before][1], { timeout: 60_000, interval: 1 });
  }

  test.each(CALLS)('give the bytes of one for %s, in ordinary buffers', async (operation, options) => {
    const views = [CAMERA, { ...CAMERA, range: { first: 7, count: 9001 }, clipPlanes: [[1, 0, 0, 0]] }];
    const inputs = [POSITIONS, spread(POSITIONS, Float32Array, 4, 1), spread(POSITIONS, Float64Array, 3, 0)];
    const survey = cloud(COUNT, 2, { type: Float64Array });
    const uploads = [[await alone.upload(survey), await engine.upload(survey)]];
    for (const [own, shared] of [...inputs.map((input) => [input, input]), ...uploads]) {
      const expected = await alone[operation](own, views, options);
      await withWorkers(
        () => engine[operation](shared, views, options),
        (results) => {
          for (const [i, result] of results.entries()) expectSameBytes(result, expected[i]);
          expect(results[0][operation === 'transform' ? 'outcodes' : 'sources'].buffer).toBeInstanceOf(ArrayBuffer);
        },
      );
    }
    for (const upload of uploads.flat()) upload.destroy();
  });

  test('share an upload', async () => {
    const survey = cloud(COUNT, 3, { type: Float64Array });
    await withWorkers(
      () => engine.upload(survey),
      (upload) => upload.destroy(),
    );
  });

  test('leave nothing of an aborted call to the next', async () => {
    const controller = new AbortController();
    const onProgress = (done) => done > COUNT / 2 && controller.abort('enough');
    await expect(engine.transform(POSITIONS, CAMERA, { signal: controller.signal, onProgress })).rejects.toBe('enough');
    expectSameBytes(await engine.project(POSITIONS, CAMERA), await alone.project(POSITIONS, CAMERA));
  });

  test('lose no row when a worker dies, and say so', async () => {
    const expected = await alone.project(POSITIONS, CAMERA);
    const { engine, pool } = await threaded(2);
    expect(engine.description).toMatch(/on 2 threads:/);
    // A kernel that is no function ends the worker in the middle of its task.
    const [worker] = pool.workers;
    const submit = worker.submit.bind(worker);
    worker.submit = () => {
      const { heap, at } = worker.next;
      heap.words.i32[at / 4 + 1] = 999;
      submit();
    };
    await vi.waitUntil(async () => {
      expectSameBytes(await engine.project(POSITIONS, CAMERA), expected);
      return /on one thread, since TypeError/.test(engine.description);
    }, 60_000);
    engine.destroy();
  });
});

test.each([
  ['no workers', () => vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined), /a worker did not start/],
  ['no shared memory', () => vi.stubGlobal('crossOriginIsolated', false), /cross-origin isolated/],
])('with %s, one thread does the work', async (_, fault, reason) => {
  const expected = await (await createEngine({ backend: 'wasm', threads: 1 })).project(POSITIONS, CAMERA);
  fault();
  const engine = await createEngine({ backend: 'wasm', threads: 4 });
  const result = await engine.project(POSITIONS, CAMERA);
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  expectSameBytes(result, expected);
  expect(engine.description).toMatch(/on one thread, since/);
  expect(engine.description).toMatch(reason);
});

test.each([0, 1.5, '2'])('%o threads are refused', async (threads) => {
  await expect(createEngine({ threads })).rejects.toMatchObject({ code: 'invalid-input', field: 'threads' });
});

describeEngines(
  'layouts of input',
  (context) => {
    // Enough that WebGPU's host takes the SIMD packer.
    const count = context.backend === 'reference' ? 999 : 2 ** 15 + 5;
    const packed = cloud(count).fill(Number.NaN, 30, 31).fill(Infinity, 62, 63);

    test.each([
      [Float32Array, 4, 0],
      [Float32Array, 5, 1],
      [Float32Array, 40, 3],
      [Float64Array, 3, 1],
      [Float64Array, 7, 2],
      [Float64Array, 20, 0],
    ])('%o at stride %i and offset %i gives what packed vertices do', async (Type, stride, offset) => {
      const { engine } = context;
      const plain = Type.from(packed, (value) => value * (1 + 2 ** -30));
      const geometry = spread(plain, Type, stride, offset);
      const expected = await engine.transform(plain, CAMERA);
      expectSameBytes(await engine.transform(geometry, CAMERA), expected);
      const upload = await engine.upload(geometry);
      expectAgreement(plain, CAMERA, await engine.project(upload, CAMERA), { uploaded: true });
      upload.destroy();
    });

    test.each([20, 27, 200])('LAS records of %i bytes give what their float64 values do', async (stride) => {
      const [scale, offset] = [
        [0.001, 0.002, 0.0005],
        [1.5, -2, 0.25],
      ];
      const bytes = new Uint8Array(1 + count * stride).fill(0xff).subarray(1);
      const records = new DataView(bytes.buffer, 1);
      const values = Float64Array.from(cloud(count), (value, i) => {
        const q = Math.round((value - offset[i % 3]) / scale[i % 3]);
        records.setInt32(Math.floor(i / 3) * stride + 4 * (i % 3), q, true);
        return q * scale[i % 3] + offset[i % 3];
      });
      const input = new ScaledRecords({ bytes, stride, count, scale, offset });
      expectSameBytes(await context.engine.project(input, CAMERA), await context.engine.project(values, CAMERA));
    });
  },
  WITHOUT_SUBGROUPS.filter(({ shape }) => !shape),
);
