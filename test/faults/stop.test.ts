import { getEventListeners } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { createEngine } from '../../src/index.js';
import { BATCH } from '../../src/webgpu/batches.js';
import { expectSameBytes } from '../support/assert.js';
import { openDevice, watchMemory } from '../support/device.js';
import { describeEngines } from '../support/engines.js';
import { tiled } from '../support/periodic.js';
import { CAMERA, cloud } from '../support/scenes.js';
import { BACKENDS, expectFailure, intercept, offerDevices, PATHS, SMALL } from './support.js';

const OPERATIONS = ['transform', 'project', 'clipLines', 'rasterize'];
const REASON = new Error('enough');
const MILLION = tiled(cloud(1024), 1023);

/** A signal that a timer aborts, and so only if the event loop gets a turn. */
function soon() {
  const controller = new AbortController();
  setTimeout(() => controller.abort(REASON));
  return controller.signal;
}

describeEngines(
  'stopping',
  (context) => {
    /** More than one batch on WebGPU, and many tiles elsewhere. Little of it is visible, to save time. */
    const period = cloud(1024, 1, { centre: [0, 0, 3] });
    const long = tiled(period, context.backend === 'webgpu' ? BATCH / 1024 + 4 : 20);

    describe.each(OPERATIONS)('%s', (operation) => {
      const run = (input, options, view = CAMERA) => context.engine[operation](input, view, options);
      const total = (input) => input.length / (operation === 'clipLines' ? 6 : 3);

      test('a signal stops it before it starts, in the queue and in its last report, and no other call', async () => {
        const onProgress = vi.fn();
        await expect(run(SMALL, { signal: AbortSignal.abort(REASON), onProgress })).rejects.toBe(REASON);
        const [queued, last] = [new AbortController(), new AbortController()];
        const calls = Promise.all([
          PATHS[operation](context.engine, SMALL),
          expect(run(SMALL, { signal: queued.signal, onProgress })).rejects.toBe(REASON),
          expect(run(SMALL, { signal: last.signal, onProgress: () => last.abort(REASON) })).rejects.toBe(REASON),
          PATHS[operation](context.engine, SMALL),
        ]);
        queued.abort(REASON);
        await calls;
        expect(onProgress).not.toHaveBeenCalled();
      });

      test('a signal stops it midway, after which it leaves into alone', async () => {
        const into = await run(long);
        const controller = new AbortController();
        const onProgress = vi.fn(() => controller.abort(REASON));
        await expect(run(long, { into, signal: controller.signal, onProgress })).rejects.toBe(REASON);
        const arrays = Object.values(into).filter(ArrayBuffer.isView);
        for (const array of arrays) array.fill(7);
        await PATHS[operation](context.engine, SMALL);
        for (const array of arrays) expectSameBytes({ array }, { array: array.slice().fill(7) });
        expect(onProgress).toHaveBeenCalledOnce();
        expect(onProgress.mock.calls[0][0]).toBeLessThan(total(long));
        await PATHS[operation](context.engine, SMALL, { into });
      });

      test('onProgress rises to the total over all views, also of an upload', async () => {
        const resident = await context.engine.upload(long);
        const views = [CAMERA, { ...CAMERA, range: { first: 3, count: 100 } }];
        for (const input of [long, resident]) {
          const reports: number[][] = [];
          await run(input, { onProgress: (...report) => reports.push(report) }, views);
          const all = total(long) + 100;
          expect(reports.length).toBeGreaterThan(1);
          expect(reports.filter(([done, of], i) => of !== all || done <= (reports[i - 1]?.[0] ?? -1))).toEqual([]);
          expect(reports.at(-1)).toEqual([all, all]);
        }
        resident.destroy();
      });
    });

    test('onProgress hears of an empty call, and what it throws rejects the call', async () => {
      const onProgress = vi.fn();
      await context.engine.project(new Float32Array(0), CAMERA, { onProgress });
      expect(onProgress.mock.calls).toEqual([[0, 0]]);
      onProgress.mockImplementation(() => {
        throw REASON;
      });
      await expect(context.engine.project(long, CAMERA, { onProgress })).rejects.toBe(REASON);
      await PATHS.project(context.engine, SMALL);
    });

    // Unless it is stopped, each of these calls takes many slices of time.
    const hidden = { ...CAMERA, matrix: CAMERA.matrix.map((value) => -value) };
    const tiny = { ...CAMERA, viewport: { width: 4, height: 4 } };
    const large = { ...CAMERA, viewport: { width: 1000, height: 1000 } };
    test.each([
      ['many points', (options) => context.engine.project(MILLION, Array(5000).fill(hidden), options)],
      [
        'large points',
        (options) => context.engine.rasterize(MILLION, Array(1000).fill(tiny), { ...options, pointSize: 64 }),
      ],
      ['empty images', (options) => context.engine.rasterize(SMALL.subarray(0, 0), Array(500).fill(large), options)],
    ])('a timer can stop a call of %s, and the engine is soon free', async (_, call) => {
      const onProgress = vi.fn();
      await expect(call({ signal: soon(), onProgress })).rejects.toBe(REASON);
      await PATHS.project(context.engine, SMALL);
      expect(onProgress.mock.calls.filter(([done, total]) => done > total / 2)).toEqual([]);
    });

    test('a timer can stop a queue of short calls, which share one listener and leave none', async () => {
      const signal = soon();
      const input = MILLION.subarray(0, 3 * (context.backend === 'wasm' ? 100_000 : 8000));
      const calls = Array.from({ length: 2000 }, () => context.engine.project(input, hidden, { signal }));
      expect(getEventListeners(signal, 'abort')).toHaveLength(1);
      expect((await Promise.allSettled(calls)).at(-1)).toEqual({ status: 'rejected', reason: REASON });

      const unused = new AbortController().signal;
      await context.engine.project(SMALL, CAMERA, { signal: unused });
      expect([signal, unused].flatMap((each) => getEventListeners(each, 'abort'))).toEqual([]);
    });

    test('an accumulate that was stopped can be made again', async () => {
      const { engine } = context;
      const into = await engine.rasterize(SMALL, CAMERA);
      const expected = await engine.rasterize(Float32Array.from([...SMALL, ...cloud(9000, 2)]), CAMERA);
      const controller = new AbortController();
      const add = (options?) =>
        engine.rasterize(cloud(9000, 2), CAMERA, { ...options, into, accumulate: true, firstSource: 600 });
      await expect(add({ signal: controller.signal, onProgress: () => controller.abort(REASON) })).rejects.toBe(REASON);
      expectSameBytes(await add(), expected);
    });
  },
  BACKENDS,
);

describe.each(['webgpu', 'wasm', 'reference'])('destroy() on %s', (backend) => {
  test('rejects the running call, the queue and all that follow, and frees the memory; twice is harmless', async () => {
    const { device, errors } = await openDevice();
    const memory = watchMemory(device);
    const engine = await createEngine({ backend, device });
    const resident = await engine.upload(SMALL);
    const into = await engine.transform(SMALL, CAMERA);
    const everything = () => [
      engine.transform(resident, CAMERA, { into }),
      engine.upload(SMALL),
      ...OPERATIONS.map((operation) => engine[operation](SMALL, CAMERA)),
    ];
    const onProgress = vi.fn(() => engine.destroy());
    const running = engine.transform(MILLION, [CAMERA, CAMERA], { onProgress });
    await Promise.all([running, ...everything()].map((call) => expectFailure(call, 'destroyed', /before the call/)));
    engine.destroy();
    resident.destroy();
    await Promise.all(everything().map((call) => expectFailure(call, 'destroyed')));
    await expect.poll(() => memory.live, { interval: 5 }).toBe(0);
    expect([onProgress.mock.calls.length, errors]).toEqual([1, []]);
    await PATHS.transform(await createEngine({ backend: 'reference' }), SMALL, { into });
    device.destroy();
  });
});

test.each([
  ['a compilation', 'GPUDevice', 'createComputePipelineAsync', 'transform'],
  ['a read-back', 'GPUBuffer', 'mapAsync', 'transform'],
  ['an upload', 'GPUQueue', 'writeBuffer', 'upload'],
])("destroy() in %s rejects it, and destroys the engine's own device", async (_, type, method, path) => {
  const { devices } = offerDevices();
  const engine = await createEngine();
  intercept(type, method, (real) => {
    queueMicrotask(engine.destroy);
    return real();
  });
  await expectFailure(PATHS[path](engine, SMALL), 'destroyed');
  expect((await devices[0].lost).reason).toBe('destroyed');
  expect(devices).toHaveLength(1);
});
