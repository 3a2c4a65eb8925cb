// Compilers that refuse a kernel and drivers that run one wrongly, injected into real devices.
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createEngineWith } from '../../src/engine/create.js';
import { createRecorder } from '../../src/gpu.js';
import { createEngine } from '../../src/index.js';
import { expectAgreement } from '../support/assert.js';
import { openDevice } from '../support/device.js';
import { CAMERA, cloud } from '../support/scenes.js';
import { expectFailure, intercept, PATHS, SMALL } from './support.js';

/** A device whose shaders go through `rewrite`, with the code of each that it was given. */
async function rewriting(rewrite, kind?) {
  const { device, errors } = await openDevice(kind);
  const compile = device.createShaderModule.bind(device);
  device.createShaderModule = ({ label, code }) => compile({ label, code: rewrite(code, label) });
  onTestFinished(() => {
    device.destroy();
    expect(errors).toEqual([]);
  });
  return device;
}

describe('a plainer kernel takes over', () => {
  test('from a ballot that does not compile', async () => {
    const refuse = (code) => code.replace('enable subgroups;', 'enable nothing;');
    const device = await rewriting(refuse, { features: ['subgroups'] });
    const engine = await createEngineWith({ backend: 'webgpu', device }, { shape: 'hardware' });
    await PATHS.project(engine, SMALL);
    expect(engine.description).toMatch(/plainer kernels.*with ballots, clipspace mask did not compile/s);
  });

  test.each([
    ['cuts long loops short', 'i < steps', 'i < min(steps, 65535u)'],
    ['came out wrong', 'place *= MARK + 1u;', 'place *= MARK + 1u; place &= 0x7fffffffu;'],
  ])('where the software shape %s', async (note, text, by) => {
    const device = await rewriting((code) => code.replace(text, by));
    const engine = await createEngineWith({ backend: 'webgpu', device }, { shape: 'software' });
    await PATHS.project(engine, cloud(3000));
    expect(engine.description).toMatch(new RegExp(`in the software shape, .*${note}`));
  });
});

describe('when no kernel will do', () => {
  const refuseTransform = (code, label) => (label.endsWith('transform') ? `${code} refused` : code);

  test("'auto' moves to wasm with its uploads, and says why", async () => {
    const engine = await createEngine({ device: await rewriting(refuseTransform) });
    const survey = cloud(600, 3, { type: Float64Array });
    const indexed = { positions: SMALL, indices: Uint16Array.from({ length: 60 }, (_, i) => (7 * i) % 600) };
    const [wide, mesh] = [await engine.upload(survey), await engine.upload(indexed)];
    const many = cloud(9000, 4);
    const sorted = await engine.upload(many, { order: 'spatial' });
    expect(engine.backend).toBe('webgpu');
    const [transformed, lines] = await Promise.all([engine.transform(wide, CAMERA), engine.clipLines(mesh, CAMERA)]);
    expect(engine.backend).toBe('wasm');
    expect(engine.description).toMatch(/^WebAssembly.*clipspace transform did not compile/s);
    expectAgreement(survey, CAMERA, transformed, { uploaded: true });
    expectAgreement(indexed, CAMERA, lines, { topology: 'list' });
    expectAgreement(many, CAMERA, await engine.project(sorted, CAMERA), { order: 'spatial' });
  });

  test("'webgpu' and a recorder reject, and other operations go on", async () => {
    const device = await rewriting(refuseTransform);
    const engine = await createEngine({ backend: 'webgpu', device });
    await expectFailure(engine.transform(SMALL, CAMERA), 'unavailable', /with atomics, clipspace transform did not/);
    await expectFailure(createRecorder(device, { operation: 'transform', capacity: 1 }), 'unavailable');
    await PATHS.project(engine, SMALL);
  });
});

test("under 'auto' on hardware, a call that would not repay a round trip stays on the CPU", async () => {
  const { device } = await openDevice();
  onTestFinished(() => device.destroy());
  Object.defineProperty(device, 'adapterInfo', { value: { vendor: 'test' } });
  const engine = await createEngine({ device });
  // The clock stands still but for the three round trips that are timed, which take 1 ms each.
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  const submit = device.queue.submit.bind(device.queue);
  const submits = vi.spyOn(device.queue, 'submit').mockImplementation((buffers) => {
    now++;
    return submit(buffers);
  });
  await PATHS.project(engine, SMALL);
  await PATHS.clipLines(engine, SMALL);
  expect(submits).toHaveBeenCalledTimes(3);

  const resident = await engine.upload(SMALL);
  for (const input of [resident, new Float32Array(3 * 250_000)]) {
    submits.mockClear();
    await engine.project(input, CAMERA);
    expect(submits).toHaveBeenCalled();
  }
  expect(engine.backend).toBe('webgpu');
});

test('in Firefox the host submits nothing while it waits, and stops when it is answered', async () => {
  const { device } = await openDevice();
  onTestFinished(() => device.destroy());
  const engine = await createEngine({ backend: 'webgpu', device });
  await PATHS.project(engine, SMALL);
  vi.stubGlobal('navigator', { userAgent: 'Mozilla/5.0 Gecko/20100101 Firefox/153.0' });
  const submits = vi.spyOn(device.queue, 'submit');
  const empty = () => submits.mock.calls.filter(([buffers]) => buffers.length === 0).length;
  intercept('GPUBuffer', 'mapAsync', (real) => vi.waitUntil(() => empty() > 0, { interval: 1 }).then(real));
  await PATHS.project(engine, SMALL);
  const before = empty();
  await new Promise((resolve) => setTimeout(resolve, 20));
  expect(empty()).toBe(before);
});

test.each([
  ['Gecko/20100101 Firefox/153.0', /about:config/],
  ['AppleWebKit/537.36 Chrome/156.0.0.0 Safari/537.36', /--enable-unsafe-webgpu/],
  ['AppleWebKit/605.1.15 Version/26.0 Safari/605.1.15', /Safari 26/],
  ['Node.js/22', /Vulkan/],
])('advice fits %s', async (userAgent, advice) => {
  vi.stubGlobal('navigator', { userAgent, gpu: { requestAdapter: async () => null } });
  await expectFailure(createEngine({ backend: 'webgpu' }), 'unavailable', advice);
});

test('a frame that shows far more than the last is still whole', async () => {
  const { device } = await openDevice();
  onTestFinished(() => device.destroy());
  const engine = await createEngine({ backend: 'webgpu', device });
  const positions = cloud(30_000, 1, { centre: [0, 0, -10], radius: 2 });
  const blind = { ...CAMERA, matrix: CAMERA.matrix.map((value) => -value) };
  expect((await engine.project(positions, [blind, blind])).map(({ count }) => count)).toEqual([0, 0]);
  for (const result of await engine.project(positions, [CAMERA, CAMERA])) {
    expect(result.count).toBe(30_000);
    expectAgreement(positions, CAMERA, result);
  }
});
