import { describe, expect, onTestFinished, test } from 'vitest';
import { createRecorder } from '../../src/gpu.js';
import { createEngine } from '../../src/index.js';
import { BATCH } from '../../src/webgpu/batches.js';
import { expectAgreement, expectSameBytes } from '../support/assert.js';
import { openDevice } from '../support/device.js';
import { repeated, tiled } from '../support/periodic.js';
import { CAMERA, cloud } from '../support/scenes.js';
import { expectFailure, intercept, offerDevices, PATHS, SMALL } from './support.js';

/** Unless it is `unchecked`, its device has passed its check, so that faults reach the calls themselves. */
async function ownEngine(backend = 'webgpu', unchecked = false) {
  const offer = offerDevices();
  const engine = await createEngine({ backend });
  expect(engine.backend).toBe('webgpu');
  onTestFinished(() => engine.destroy());
  if (!unchecked) await PATHS.project(engine, SMALL);
  return { engine, offer, lose: () => offer.devices.at(-1).destroy() };
}

/** A fault that makes the real call, and loses the device before it can finish. */
const during = (lose) => (real) => {
  const pending = real();
  lose();
  return pending;
};

/** The same, on an implementation that then never answers. */
const hanging = (lose) => () => {
  setTimeout(lose);
  return new Promise(() => {});
};

describe('an engine that owns its device repeats the call on a new one', () => {
  test.each([
    ['project', "of the device's check", 1],
    ['project', 'of its rows', 1],
    ['rasterize', 'of its points', 1],
    ['rasterize', 'of its pixels', 2],
  ])('when %s loses it in the read-back %s', async (path, what, nth) => {
    const { engine, offer, lose } = await ownEngine('webgpu', what.endsWith('check'));
    intercept('GPUBuffer', 'mapAsync', during(lose), nth);
    await PATHS[path](engine, SMALL);
    expect(offer.devices).toHaveLength(2);
  });

  test('when it is lost before a call, in a compilation, in an upload, or after a call', async () => {
    const { engine, offer, lose } = await ownEngine();
    const faults = [
      lose,
      () => intercept('GPUDevice', 'createComputePipelineAsync', during(lose)),
      () => intercept('GPUDevice', 'createComputePipelineAsync', hanging(lose)),
    ];
    // An empty upload compiles nothing, and brings the engine to a new device.
    for (const fault of faults) {
      lose();
      await engine.upload(new Float32Array(0));
      const before = offer.devices.length;
      fault();
      await PATHS.transform(engine, SMALL);
      expect(offer.devices).toHaveLength(before + 1);
    }
    const result = await engine.transform(SMALL, CAMERA);
    lose();
    await offer.devices.at(-1).lost;
    expectAgreement(SMALL, CAMERA, result);

    intercept('GPUQueue', 'writeBuffer', during(lose));
    intercept('GPUQueue', 'onSubmittedWorkDone', hanging(lose));
    await PATHS.upload(engine, SMALL);
    expect(engine.description).toMatch(/earlier GPU device was lost/);
  });

  test('when a read-back hangs, or holds zeros or the result before', async () => {
    const { engine, offer, lose } = await ownEngine();
    const faults = [
      () => intercept('GPUQueue', 'submit', () => {}),
      () => intercept('GPUQueue', 'submit', () => {}),
      () => intercept('GPUBuffer', 'mapAsync', hanging(lose)),
    ];
    for (const [seed, fault] of faults.entries()) {
      if (seed === 1) await PATHS.transform(engine, cloud(600, 9));
      fault();
      await PATHS.transform(engine, cloud(600, seed));
    }
    expect(offer.devices).toHaveLength(4);
  });

  test('when it is lost with one batch delivered and others mapped, and progress never runs backwards', async () => {
    const { engine, offer, lose } = await ownEngine();
    const [period, times] = [cloud(10_007), Math.ceil((2 * BATCH) / 10_007)];
    const reports: number[] = [];
    // The first batch's mapping is held back until all three are done.
    const last = async (real) => {
      await real();
      await offer.devices[0].queue.onSubmittedWorkDone();
    };
    intercept('GPUBuffer', 'mapAsync', last);
    const onProgress = (done) => reports.push(done) === 1 && lose();
    const result = await engine.transform(tiled(period, times), CAMERA, { onProgress });
    const once = await engine.transform(period, CAMERA);
    expectAgreement(period, CAMERA, once);
    expectSameBytes(result, repeated(once, 10_007, times));
    expect(reports).toEqual([BATCH, 2 * BATCH, 10_007 * times]);
    expect(offer.devices).toHaveLength(2);
  });

  test('when accumulate has added part of its image', async () => {
    const { engine, offer, lose } = await ownEngine();
    const view = { ...CAMERA, viewport: { width: 1024, height: 1100 } };
    const into = await engine.rasterize(SMALL.subarray(0, 900), view);
    // The points, the first 2²⁰ pixels, and then the rest.
    intercept('GPUBuffer', 'mapAsync', during(lose), 3);
    const image = await engine.rasterize(SMALL.subarray(900), view, { into, accumulate: true, firstSource: 300 });
    expectSameBytes(image, await engine.rasterize(SMALL, view));
    expect(image.sources.subarray(BATCH).some((source) => source >= 300 && source < 600)).toBe(true);
    expect(offer.devices).toHaveLength(2);
  });
});

describe('when no new device can be had', () => {
  test.each(Object.keys(PATHS))("'auto' does %s on the CPU, and says why", async (path) => {
    const { engine, offer, lose } = await ownEngine('auto');
    offer.available = false;
    lose();
    await Promise.all([PATHS[path](engine, SMALL), PATHS.project(engine, SMALL)]);
    expect(engine.backend).toBe('wasm');
    expect(engine.description).toMatch(/no adapter.*device was lost/);
  });

  test("'webgpu' rejects, and works again when there is one", async () => {
    const { engine, offer, lose } = await ownEngine();
    offer.available = false;
    lose();
    const calls = [engine.project(SMALL, CAMERA), engine.upload(SMALL)];
    await Promise.all(calls.map((call) => expectFailure(call, 'device-lost', /no adapter/)));
    offer.available = true;
    expect((await engine.upload(SMALL)).count).toBe(600);
    expect(engine.backend).toBe('webgpu');
  });

  test.each(['auto', 'webgpu'])("'%s' gives up on devices that are each lost at once", async (backend) => {
    const { engine, offer, lose } = await ownEngine(backend, true);
    offer.onDevice = lose;
    lose();
    if (backend === 'auto') await PATHS.project(engine, SMALL);
    else await expectFailure(engine.project(SMALL, CAMERA), 'device-lost', /each new GPU device was lost/);
    expect(offer.devices).toHaveLength(3);
  });
});

test('an upload is lost with its device, before a call or during one', async () => {
  const { engine, lose } = await ownEngine();
  const resident = await engine.upload(SMALL);
  intercept('GPUBuffer', 'mapAsync', during(lose));
  await expectFailure(engine.transform(resident, CAMERA), 'device-lost', /upload the geometry again/);
  const again = await engine.upload(SMALL);
  for (const operation of ['transform', 'project', 'clipLines', 'clipTriangles', 'rasterize']) {
    await expectFailure(engine[operation](resident, CAMERA), 'device-lost', /upload the geometry again/);
  }
  resident.destroy();
  expectAgreement(SMALL, CAMERA, await engine.transform(again, CAMERA));
});

test('an engine destroyed while it waits for a new device destroys that too', async () => {
  const { engine, offer, lose } = await ownEngine();
  offer.onDevice = () => engine.destroy();
  lose();
  await expectFailure(engine.project(SMALL, CAMERA), 'destroyed');
  expect((await offer.devices[1].lost).reason).toBe('destroyed');
});

describe("on the caller's device", () => {
  test.each([
    ['before a call', (lose) => lose()],
    ['in a compilation', (lose) => intercept('GPUDevice', 'createComputePipelineAsync', during(lose))],
    ['in a read-back', (lose) => intercept('GPUBuffer', 'mapAsync', during(lose))],
  ])('a loss %s rejects that call, those in the queue and those to come', async (_, fault) => {
    const offer = offerDevices();
    const { device, errors } = await openDevice();
    const engine = await createEngine({ device });
    const resident = await engine.upload(SMALL);
    fault(() => device.destroy());
    const calls = [...Object.values(PATHS).map((run) => run(engine, SMALL)), engine.project(resident, CAMERA)];
    await Promise.all(calls.map((call) => expectFailure(call, 'device-lost')));
    await expectFailure(engine.project(SMALL, CAMERA), 'device-lost', /caller's GPU device/);
    await expectFailure((await createEngine({ device })).project(SMALL, CAMERA), 'device-lost');
    expect([offer.devices, errors]).toEqual([[], []]);
    resident.destroy();
    engine.destroy();
  });

  test('a mapping that fails before the loss is announced is put down to the loss', async () => {
    const { device } = await openDevice();
    const engine = await createEngine({ device });
    intercept('GPUBuffer', 'mapAsync', () => {
      setTimeout(() => device.destroy(), 5);
      return Promise.reject(new DOMException('mapping was aborted', 'AbortError'));
    });
    await expectFailure(engine.transform(SMALL, CAMERA), 'device-lost');
  });

  test('createRecorder rejects, and an earlier recorder leaves the frame loop to the app', async () => {
    const { device, errors } = await openDevice();
    const options = { operation: 'transform', capacity: 1 };
    const recorder = await createRecorder(device, options);
    const geometry = { buffer: recorder.positions, count: 1 };
    const other = await createRecorder(device, options);
    intercept(
      'GPUDevice',
      'createComputePipelineAsync',
      hanging(() => device.destroy()),
    );
    await expectFailure(createRecorder(device, { ...options, space: 'ndc' }), 'device-lost');
    await expectFailure(createRecorder(device, options), 'device-lost');
    expect(() => other.record(device.createCommandEncoder(), geometry, CAMERA)).not.toThrow();
    other.destroy();
    expect(errors).toEqual([]);
  });
});
