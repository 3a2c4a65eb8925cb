import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { globals } from 'webgpu';
import { OPERATIONS } from '../../src/core/operations.js';
import { createRecorder } from '../../src/gpu.js';
import { createEngine } from '../../src/index.js';
import { expectAgreement, expectSameBytes } from '../support/assert.js';
import { watchMemory } from '../support/device.js';
import { repeated, tiled } from '../support/periodic.js';
import { CAMERA, cloud } from '../support/scenes.js';
import { expectFailure, intercept, openStarvedDevice, PATHS, SMALL } from './support.js';

const FILTERS = ['validation', 'internal', 'out-of-memory'];
const ALL_VISIBLE = { centre: [0, 0, -10], radius: 2 };

let gpu: Awaited<ReturnType<typeof openStarvedDevice>>;
let memory: ReturnType<typeof watchMemory>;
const engines = {};

beforeAll(async () => {
  gpu = await openStarvedDevice();
  memory = watchMemory(gpu.device);
  for (const backend of ['webgpu', 'wasm', 'reference']) engines[backend] = await createEngine({ backend, ...gpu });
  // The device's check is done with, so that faults reach the calls themselves.
  await PATHS.project(engines.webgpu, SMALL);
});
afterEach(() => {
  Object.assign(gpu, { refuse: () => false, refused: 0 });
  expect(gpu.errors.splice(0)).toEqual([]);
});
afterAll(() => gpu.device.destroy());

/** Leaves the engine with no buffer, as any failed call does. */
async function emptyPools() {
  gpu.refuse = () => true;
  await expectFailure(engines.webgpu.upload(SMALL), 'out-of-memory');
  Object.assign(gpu, { refuse: () => false, refused: 0 });
  expect(memory.live).toBe(0);
}

/** Runs `work` inside error scopes of the app's, which must catch nothing. */
async function unseenByApp(work) {
  for (const filter of FILTERS) gpu.device.pushErrorScope(filter);
  await work();
  expect(await Promise.all(FILTERS.map(() => gpu.device.popErrorScope()))).toEqual([null, null, null]);
  await expect(gpu.device.popErrorScope()).rejects.toThrow();
}

describe.each(Object.keys(PATHS))('%s on WebGPU', (path) => {
  const run = (positions = SMALL) => PATHS[path](engines.webgpu, positions);

  test('survives the failure of any one of its buffers', async () => {
    let nth = 0;
    do {
      await emptyPools();
      let countdown = ++nth;
      gpu.refuse = () => --countdown === 0;
      await unseenByApp(run);
    } while (gpu.refused > 0);
    expect(nth).toBeGreaterThan(6);
  });

  test("rejects with 'out-of-memory' when nothing fits, holds nothing, and works afterwards", async () => {
    await emptyPools();
    gpu.refuse = () => true;
    await unseenByApp(() => expectFailure(run(), 'out-of-memory', /GPU is out of memory/));
    expect(memory.live).toBe(0);
    gpu.refuse = () => false;
    await run();
  });

  test("a validation error reaches it, and neither the call behind it nor the app's scopes", async () => {
    await emptyPools();
    const { createBuffer } = globals.GPUDevice.prototype;
    intercept('GPUQueue', 'submit', (real) => {
      createBuffer.call(gpu.device, { label: 'the fault', size: 4, usage: 0 });
      real();
    });
    await unseenByApp(async () => {
      const failing = expectFailure(run(), 'internal', /the fault/);
      await vi.waitUntil(() => !vi.isMockFunction(gpu.device.queue.submit), { interval: 1 });
      await Promise.all([failing, run()]);
    });
  });
});

describe('on WebGPU', () => {
  test.each(['transform', 'project', 'clipLines', 'rasterize'])(
    '%s gives the same bytes in smaller batches, and from smaller pages',
    async (operation) => {
      const engine = engines.webgpu;
      const positions = cloud(60_000, 1, { centre: [0, 0, 2] });
      const views = [CAMERA, { ...CAMERA, range: { first: 5, count: 15_000 } }];
      const expected = await engine[operation](positions, views);
      await emptyPools();
      gpu.refuse = ({ size }) => size > 600_000;
      const resident = await engine.upload(positions);
      expect(gpu.refused).toBeGreaterThan(0);
      for (const input of [positions, resident]) {
        const results = await engine[operation](input, views);
        for (const [i, result] of results.entries()) expectSameBytes(result, expected[i]);
      }
      resident.destroy();
    },
  );

  test('rows delivered before a failure are not delivered twice', async () => {
    const [period, times] = [cloud(10_007), 110];
    const once = await engines.webgpu.project(period, CAMERA);
    await emptyPools();
    // The first batch is delivered before the second's failure is looked at.
    let readBacks = 0;
    gpu.refuse = ({ label }) => label.endsWith('read-back') && ++readBacks === 2;
    expectSameBytes(await engines.webgpu.project(tiled(period, times), CAMERA), repeated(once, 10_007, times));
    expect(gpu.refused).toBe(1);
  });

  test('an upload that fails in its second part gives back the first', async () => {
    await emptyPools();
    gpu.refuse = ({ size }) => size === 12 * 3;
    await expectFailure(engines.webgpu.upload({ positions: SMALL, indices: Uint16Array.of(0, 1, 2) }), 'out-of-memory');
    expect(memory.live).toBe(0);
  });

  test('a mapping with no memory is tried again', async () => {
    intercept('GPUBuffer', 'mapAsync', () => Promise.reject(new RangeError('Failed to allocate an ArrayBuffer')));
    await PATHS.project(engines.webgpu, SMALL);
  });

  test('a failure in a call that is aborted does not reach the next', async () => {
    await emptyPools();
    const controller = new AbortController();
    gpu.refuse = ({ label }) => label.endsWith('input') && !controller.signal.aborted && !controller.abort('enough');
    await expect(engines.webgpu.project(SMALL, CAMERA, controller)).rejects.toBe('enough');
    await PATHS.project(engines.webgpu, SMALL);
  });

  test("a pipeline that fails is named, and compiled again; the app's own errors stay its own", async () => {
    const call = () => engines.webgpu.transform(SMALL, CAMERA, { space: 'clip' });
    const compiler = vi.spyOn(globals.GPUDevice.prototype, 'createComputePipelineAsync');
    compiler.mockRejectedValue(new Error('too complex'));
    await expectFailure(call(), 'unavailable', /clipspace transform did not compile: too complex/);
    compiler.mockRestore();
    intercept('GPUBuffer', 'mapAsync', (real) => {
      queueMicrotask(() => gpu.device.createBuffer({ label: 'the app', size: 4, usage: 0 }).destroy());
      return real();
    });
    gpu.device.pushErrorScope('validation');
    expectAgreement(SMALL, CAMERA, await call(), { space: 'clip' });
    expect((await gpu.device.popErrorScope()).message).toMatch(/the app/);
  });

  test('an error raised by hand, as on an adapter with more memory, is handled alike', async () => {
    const other = await openStarvedDevice(true);
    const engine = await createEngine({ device: other.device });
    other.refuse = () => true;
    await expectFailure(engine.upload(SMALL), 'out-of-memory', /by hand/);
    other.device.destroy();
  });
});

describe('a recorder', () => {
  const options = { operation: 'project', space: 'screen', capacity: 600 };

  test('that cannot be allocated is refused, and holds nothing', async () => {
    await emptyPools();
    gpu.refuse = ({ label }) => label.endsWith('sources');
    await unseenByApp(() => expectFailure(createRecorder(gpu.device, options), 'out-of-memory'));
    expect(memory.live).toBe(0);
  });

  test.each(['parameters', 'spans', 'scratch'])('with no memory for %s spoils one frame only', async (name) => {
    const { device } = gpu;
    const { STORAGE, COPY_DST, MAP_READ } = globals.GPUBufferUsage;
    const recorder = await createRecorder(device, options);
    const buffer = device.createBuffer({ size: SMALL.byteLength, usage: STORAGE | COPY_DST });
    const readable = device.createBuffer({ size: 4, usage: MAP_READ | COPY_DST });
    device.queue.writeBuffer(buffer, 0, SMALL);
    const frame = async () => {
      for (const filter of FILTERS) device.pushErrorScope(filter);
      const encoder = device.createCommandEncoder();
      recorder.record(encoder, { buffer, count: 600 }, CAMERA);
      encoder.copyBufferToBuffer(recorder.indirect, 0, readable, 0, 4);
      device.queue.submit([encoder.finish()]);
      const caught = await Promise.all(FILTERS.map(() => device.popErrorScope()));
      await readable.mapAsync(MAP_READ);
      const [count] = new Uint32Array(readable.getMappedRange());
      readable.unmap();
      return { count, caught };
    };
    gpu.refuse = ({ label }) => label.endsWith(name) && gpu.refused === 0;
    expect((await frame()).caught[0]).not.toBe(null);
    const { count } = await engines.reference.project(SMALL, CAMERA);
    expect(await frame()).toEqual({ count, caught: [null, null, null] });
    for (const owned of [recorder, buffer, readable]) owned.destroy();
  });
});

/** Makes new arrays and buffers of more than `bytes` fail as they do in V8. Gives the sizes refused. */
function capArrays(bytes: number) {
  const refused: number[] = [];
  const check = (size) => {
    if (!(size > bytes)) return;
    refused.push(size);
    throw new RangeError('Array buffer allocation failed');
  };
  for (const type of [ArrayBuffer, Float32Array, Float64Array, Int32Array]) {
    const construct = (target, args) => {
      if (typeof args[0] === 'number') check(args[0] * (type.BYTES_PER_ELEMENT ?? 1));
      return new target(...args);
    };
    vi.stubGlobal(type.name, new Proxy(type, { construct }));
  }
  // The columns of results hold the real constructor.
  const columns = ['transform', 'project', 'clipLines'].map((name) => OPERATIONS[name].columns[0]);
  for (const column of columns) vi.spyOn(column, 'type', 'get').mockReturnValue(Float32Array);
  return refused;
}

describe.each(['webgpu', 'wasm', 'reference'])('host memory on %s', (backend) => {
  test.each(Object.keys(PATHS))("%s rejects with 'out-of-memory', and works afterwards", async (path) => {
    const engine = engines[backend];
    const into = await engines.reference.rasterize(SMALL, CAMERA);
    // Strided input needs staging on WebGPU, which accumulate otherwise would not.
    const input = { positions: SMALL, stride: 4, count: 450 };
    const call = {
      upload: () => engine.upload(input),
      accumulate: () => engine.rasterize(input, CAMERA, { into, accumulate: true }),
    }[path];
    await emptyPools();
    capArrays(1000);
    const pending = call?.() ?? engine[path](SMALL, CAMERA);
    // In WebAssembly this needs no array of the host's.
    if (path === 'accumulate' && backend === 'wasm') expect((await pending).sources.buffer).toBe(into.sources.buffer);
    else await expectFailure(pending, 'out-of-memory');
    vi.restoreAllMocks();
    vi.unstubAllGlobals();
    await PATHS[path](engine, SMALL);
  });
});

test('a result that a dense start overestimates is allocated at the size that it needs', async () => {
  const positions = new Float32Array(3 * 100_000).fill(10);
  positions.set(cloud(5000, 1, ALL_VISIBLE));
  const refused = capArrays(16 * 7000);
  const result = await engines.wasm.project(positions, CAMERA);
  expect(refused).not.toEqual([]);
  vi.unstubAllGlobals();
  expect(result.count).toBe(5000);
  expectAgreement(positions, CAMERA, result);
});

test('a result that does not fit is not computed again in smaller batches', async () => {
  const refused = capArrays(1000);
  await expectFailure(engines.webgpu.project(SMALL, CAMERA), 'out-of-memory', /a result of \d+ rows/);
  expect(refused).toHaveLength(1);
});

test("wasm rejects with 'out-of-memory' when its 4 GiB are taken, and works in the top of them", async () => {
  const instantiate = vi.spyOn(WebAssembly, 'instantiate');
  const engine = await createEngine({ backend: 'wasm' });
  const { allocate, release } = (await instantiate.mock.results[0].value).exports;
  // Pages that are never touched cost only addresses.
  const taken: number[] = [];
  for (const bytes of [2 ** 28, 2 ** 22, 2 ** 16, 2 ** 12]) {
    expect(() => {
      for (;;) taken.push(allocate(bytes) >>> 0);
    }).toThrow(WebAssembly.RuntimeError);
  }
  for (const path of ['upload', 'rasterize', 'accumulate']) {
    await expectFailure(PATHS[path](engine, SMALL), 'out-of-memory', /in WebAssembly/);
  }
  await PATHS.project(engine, SMALL);
  for (const at of taken) if (at > 2 ** 31) release(at);
  for (const run of Object.values(PATHS)) await run(engine, SMALL);
  engine.destroy();
});
