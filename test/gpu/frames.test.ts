import { afterEach, describe, expect, test, vi } from 'vitest';
import { globals } from 'webgpu';
import { mat4d } from 'wgpu-matrix';
import { createRecorder } from '../../src/gpu.js';
import { expectAgreement } from '../support/assert.js';
import { openDevice, watchMemory } from '../support/device.js';
import { CAMERA, cloud, points } from '../support/scenes.js';
import { COPY_DST, COPY_SRC, failure, STORAGE, useApp, VERTEX } from './support.js';

const app = useApp();
afterEach(() => vi.restoreAllMocks());

const PROJECT = { operation: 'project', space: 'screen', capacity: 2000 };
const LINES = { operation: 'clipLines', space: 'screen', indexFormat: 'uint16', capacity: 10 };
const LENS = { model: 'fisheye', coefficients: [0, 0, 0, 0], fx: 50, fy: 50, cx: 50, cy: 50 };
const positions = cloud(2000);
const from = (x) => ({ ...CAMERA, matrix: mat4d.translate(CAMERA.matrix, [x, 0, 0]) });

/** Counts calls of WebGPU's methods from now on. They still run. */
function watch(methods: Record<string, string[]>) {
  const spies = Object.entries(methods).flatMap(([type, names]) =>
    names.map((name) => [name, vi.spyOn(globals[type].prototype, name)]),
  );
  return () => spies.flatMap(([name, spy]) => spy.mock.calls.map(() => name));
}
const COMPILING = ['createShaderModule', 'createComputePipeline', 'createComputePipelineAsync'];

describe('frames', () => {
  test('recorders in one encoder each see their own view, and share their pipelines', async () => {
    // The device's check compiles its own.
    await app.recorder({ operation: 'transform', capacity: 1 });
    const called = watch({ GPUDevice: ['createComputePipelineAsync'] });
    const views = [-1, 0, 2].map(from);
    const recorders = await Promise.all(views.map(() => app.recorder(PROJECT)));
    expect(called().length).toBeLessThanOrEqual(3);
    const geometry = app.geometry(positions);
    app.submit((encoder) => {
      for (const [i, recorder] of recorders.entries()) recorder.record(encoder, geometry, views[i]);
    });
    for (const [i, view] of views.entries())
      expectAgreement(positions, view, (await app.contents(recorders[i])).result);
  });

  test('record never compiles, submits, maps or opens a scope, and a steady frame creates nothing', async () => {
    const recorder = await app.recorder({ ...PROJECT, clipPlanes: true, lens: true });
    const inputs = [app.geometry(positions), app.geometry(positions)];
    const [first, second, ...later] = Array.from({ length: 200 }, () => app.device.createCommandEncoder());
    const forbidden = watch({
      GPUDevice: [...COMPILING, 'pushErrorScope', 'popErrorScope', 'createCommandEncoder'],
      GPUQueue: ['submit'],
      GPUBuffer: ['mapAsync'],
    });
    const created = watch({ GPUDevice: ['createBuffer', 'createBindGroup'] });
    recorder.record(first, inputs[0], { ...CAMERA, lens: LENS });
    recorder.record(second, inputs[1], { ...CAMERA, clipPlanes: [[1, 0, 0, 0]] });
    const warm = created();
    expect(warm).toContain('createBindGroup');
    let view: object;
    for (const [i, encoder] of later.entries()) {
      view = { ...from(i / 100), range: { first: i, count: 1000 + i } };
      recorder.record(encoder, inputs[i % 2], view);
    }
    expect(forbidden()).toEqual([]);
    expect(created()).toEqual(warm);
    app.device.queue.submit([later.at(-1).finish()]);
    expectAgreement(positions, view, (await app.contents(recorder)).result);
  });

  test('64 encoders that wait to be submitted keep their own views, while scratch memory grows', async () => {
    const recorder = await app.recorder(PROJECT);
    // Every vertex is at the same place, so each frame sees all that it covers.
    const geometry = app.geometry(Float32Array.from({ length: 3 * 64_000 }, (_, i) => [0, 0, -2][i % 3]));
    const log = app.device.createBuffer({ size: 64 * 8, usage: COPY_SRC | COPY_DST });
    const created = watch({ GPUDevice: ['createBuffer'] });
    const frames = Array.from({ length: 64 }, (_, i) => {
      const encoder = app.device.createCommandEncoder();
      recorder.record(encoder, geometry, { ...CAMERA, range: { first: i, count: 1000 * i } });
      encoder.copyBufferToBuffer(recorder.indirect, 16, log, 8 * i, 4);
      if (i > 0) encoder.copyBufferToBuffer(recorder.sources, 0, log, 8 * i + 4, 4);
      return encoder.finish();
    });
    expect(created().length).toBeGreaterThan(6);
    expect(created().length).toBeLessThan(20);
    app.device.queue.submit(frames.reverse());
    expect([...new Uint32Array(await app.read(log))]).toEqual(frames.flatMap((_, i) => [1000 * i, i]));
  });

  test('reads a buffer larger than one binding by ranges, and refuses to read all of it', async () => {
    const limit = app.device.limits.maxStorageBufferBindingSize;
    const first = Math.ceil(limit / 12) + 3;
    const buffer = app.buffer(positions, 12 * first);
    app.device.queue.writeBuffer(buffer, 12 * (first + 1999), Uint16Array.of(9, 0, 1, 9));
    const recorder = await app.recorder(PROJECT);
    const geometry = { buffer, count: first + 2000 };
    const { result } = await app.run(recorder, geometry, { ...CAMERA, range: { first, count: 1999 } });
    result.sources = result.sources.map((source) => source - first);
    expectAgreement(positions.subarray(0, 3 * 1999), CAMERA, result);
    expect(() => recorder.record(app.device.createCommandEncoder(), geometry, CAMERA)).toThrow(
      failure('limit-exceeded', /geometry.buffer is read over .* one binding holds 134,217,728/),
    );

    app.device.queue.writeBuffer(buffer, 12 * first, points([0, 0, -2], [1, 1, -2]));
    const indices = { buffer, count: 2, offset: 12 * (first + 1999) + 2 };
    const line = await app.run(await app.recorder(LINES), { buffer, count: 2, offset: 12 * first, indices }, CAMERA);
    expect([0, 1, 4, 5].map((i) => Math.round(line.result.screen[i]))).toEqual([50, 50, 75, 25]);
    buffer.destroy();
  });

  test("one recorder's output is another's input in the same encoder", async () => {
    const mover = await app.recorder({ operation: 'transform', capacity: 2000 });
    const recorder = await app.recorder(PROJECT);
    app.submit((encoder) => {
      mover.record(encoder, app.geometry(positions), { ...CAMERA, matrix: mat4d.scaling([-1, 2, 1]) });
      recorder.record(encoder, { buffer: mover.positions, count: 2000, stride: 16 }, CAMERA);
    });
    const moved = (await app.contents(mover)).result.positions;
    expect(moved[1]).toBeCloseTo(2 * positions[1]);
    expectAgreement({ positions: moved, stride: 4 }, CAMERA, (await app.contents(recorder)).result);
  });
});

describe('refusals', () => {
  test.each([
    [undefined, /options is undefined/],
    [{ capacity: 1 }, /options.operation is undefined; expected one of 'transform'/],
    [{ ...PROJECT, operation: 'upload' }, /options.operation is 'upload'/],
    [{ ...PROJECT, capacity: 0 }, /options.capacity is 0/],
    [{ ...PROJECT, space: 'world' }, /options.space/],
    [{ ...PROJECT, label: 3 }, /options.label/],
    [{ ...PROJECT, clipPlanes: [[1, 0, 0, 0]] }, /options.clipPlanes is an Array/],
    [{ ...PROJECT, cull: 'back' }, /options.cull does not apply to project/],
    [{ ...PROJECT, topology: 'strip' }, /options.topology does not apply/],
    [{ ...PROJECT, indexFormat: 'uint16' }, /options.indexFormat does not apply/],
    [{ ...LINES, indexFormat: 'uint8' }, /options.indexFormat is 'uint8'/],
    [{ ...LINES, operation: 'clipTriangles', lens: true }, /options.lens does not apply to clipTriangles/],
  ])('of the options %j', async (options, message) => {
    await expect(createRecorder(app.device, options)).rejects.toEqual(failure('invalid-input', message));
  });

  test('of no device, and of a capacity past one binding', async () => {
    await expect(createRecorder({}, PROJECT)).rejects.toEqual(failure('invalid-input', /expected a GPUDevice/));
    await expect(createRecorder(app.device, { operation: 'clipTriangles', capacity: 2_796_203 })).rejects.toEqual(
      failure('limit-exceeded', /options.capacity.* is 2,796,203; the limit is 2,796,202/),
    );
  });

  test('of bad input come before anything is recorded, and leave the encoder and the recorder usable', async () => {
    const [recorder, lines] = await Promise.all([PROJECT, LINES].map(app.recorder));
    const plain = await app.recorder({ ...LINES, indexFormat: undefined });
    const good = app.geometry(positions);
    const sized = (size, usage = STORAGE) => app.device.createBuffer({ label: 'mine', size, usage });
    const indexed = (indices) => ({ ...good, indices: { buffer: sized(8), count: 4, ...indices } });
    const cases = [
      [recorder, null, /geometry is null/],
      [recorder, { ...good, buffer: positions }, /geometry.buffer is a Float32Array; expected a GPUBuffer/],
      [recorder, { ...good, buffer: sized(24_000, VERTEX) }, /geometry.buffer 'mine' .*GPUBufferUsage.STORAGE/],
      [recorder, { ...good, buffer: sized(23_996) }, /geometry.buffer 'mine' has 23,996 bytes; .* needs 24,000/],
      [recorder, { ...good, offset: 4 }, /geometry.buffer has 24,000 bytes; .* needs 24,004/],
      [recorder, { ...good, buffer: recorder.positions }, /is this recorder's output/],
      [recorder, { ...good, count: undefined }, /geometry.count is undefined/],
      [recorder, { ...good, stride: 8 }, /geometry.stride is 8; expected a number of bytes/],
      [recorder, { ...good, stride: 14 }, /geometry.stride is 14/],
      [recorder, { ...good, offset: 2 }, /geometry.offset is 2/],
      [recorder, good, /view.matrix has 3 numbers/, { matrix: [1, 2, 3] }],
      [recorder, good, /view.range ends at 2,001/, { range: { first: 1, count: 2000 } }],
      [recorder, good, /create it with clipPlanes: true/, { clipPlanes: [[1, 0, 0, 0]] }],
      [recorder, good, /create it with lens: true/, { lens: LENS }],
      [plain, indexed(), /create it with indexFormat/],
      [lines, good, /geometry.indices is undefined/],
      [lines, indexed({ count: 3 }), /3 indices, which is not a whole number of segments/],
      [lines, indexed({ offset: 1 }), /geometry.indices.offset is 1/],
      [lines, indexed({ buffer: sized(8, VERTEX) }), /geometry.indices.buffer 'mine' .*STORAGE/],
      [lines, indexed({ buffer: sized(10), offset: 2 }), /geometry.indices.buffer 'mine' has 10 bytes; .* needs 12/],
      [lines, indexed(), /create it with lens: true/, { lens: LENS }],
    ];
    const encoder = app.device.createCommandEncoder();
    const called = watch({ GPUCommandEncoder: ['beginComputePass', 'copyBufferToBuffer'], GPUQueue: ['writeBuffer'] });
    for (const [target, geometry, message, view] of cases) {
      expect(() => target.record(encoder, geometry, { ...CAMERA, ...view })).toThrow(failure('invalid-input', message));
    }
    expect(() => recorder.record(app.device, good, CAMERA)).toThrow(failure('invalid-input', /GPUCommandEncoder/));
    expect(called()).toEqual([]);

    recorder.record(encoder, good, CAMERA);
    // Another encoder in between does not make it forget the first.
    recorder.record(app.device.createCommandEncoder(), good, from(1));
    expect(() => recorder.record(encoder, good, from(2))).toThrow(failure('invalid-input', /already in this encoder/));
    app.device.queue.submit([encoder.finish()]);
    expectAgreement(positions, CAMERA, (await app.contents(recorder)).result);
  });
});

describe("the app's device", () => {
  test('gets back all its memory from destroy, and stays usable', async () => {
    const geometry = app.geometry(cloud(40_000));
    const memory = watchMemory(app.device);
    const recorder = await app.recorder({ ...PROJECT, label: 'minimap' });
    expect(recorder.positions.label).toBe('clipspace minimap positions');
    for (const count of [10, 40_000]) app.submit((encoder) => recorder.record(encoder, { ...geometry, count }, CAMERA));
    expect(memory.live).toBeGreaterThan(20 * 2000);
    recorder.destroy();
    recorder.destroy();
    expect(memory.live).toBe(0);
    expect(() => recorder.record(app.device.createCommandEncoder(), geometry, CAMERA)).toThrow(
      failure('destroyed', /'minimap' was destroyed/),
    );
    expectAgreement(
      positions,
      CAMERA,
      (await app.run(await app.recorder(PROJECT), app.geometry(positions), CAMERA)).result,
    );
  });

  test('keeps its error scopes: they catch its own errors during a set-up, and none of a set-up that fails', async () => {
    const { device, errors } = await openDevice();
    const options = { operation: 'transform', capacity: 1 };
    device.pushErrorScope('validation');
    const pending = createRecorder(device, options);
    device.createBuffer({ label: 'the app', size: 4, usage: 0 });
    const own = device.popErrorScope();
    await pending;
    expect((await own).message).toMatch(/the app/);

    const memory = watchMemory(device);
    const create = device.createBuffer;
    device.createBuffer = (descriptor) => create({ ...descriptor, usage: 0 });
    device.pushErrorScope('validation');
    await expect(createRecorder(device, options)).rejects.toEqual(failure('internal', /clipspace transform/));
    expect(await device.popErrorScope()).toBe(null);
    await expect(device.popErrorScope()).rejects.toThrow();
    expect(memory).toMatchObject({ live: 0, created: 4 });
    expect(errors).toEqual([]);
    device.destroy();
  });
});
