import { afterEach, expect, test, vi } from 'vitest';
import { createEngine } from '../../src/index.js';
import { expectAgreement } from '../support/assert.js';
import { openDevice } from '../support/device.js';
import { CAMERA, cloud } from '../support/scenes.js';

afterEach(() => vi.unstubAllGlobals());

async function expectChoice(options, backend, reason) {
  const engine = await createEngine(options);
  expect(engine.backend).toBe(backend);
  expect(engine.description).toMatch(reason);
  expectAgreement(cloud(999), CAMERA, await engine.project(cloud(999), CAMERA));
  engine.destroy();
}

const removeAdapter = () => vi.stubGlobal('navigator', { gpu: { requestAdapter: async () => null } });

test("'auto' takes a hardware adapter, and wasm over a software one", async () => {
  const { device } = await openDevice();
  const { isFallbackAdapter, description } = device.adapterInfo;
  device.destroy();
  if (isFallbackAdapter || /swiftshader|llvmpipe/i.test(description)) await expectChoice({}, 'wasm', /software one/);
  else await expectChoice({}, 'webgpu', /hardware adapter/);
});

test("without an adapter, 'auto' takes wasm and 'webgpu' is unavailable", async () => {
  removeAdapter();
  await expectChoice({}, 'wasm', /no adapter/);
  await expect(createEngine({ backend: 'webgpu' })).rejects.toMatchObject({ code: 'unavailable' });
});

test("without WebAssembly too, 'auto' takes the reference and 'wasm' is unavailable", async () => {
  removeAdapter();
  vi.stubGlobal('WebAssembly', undefined);
  await expectChoice({}, 'reference', /no adapter.*WebAssembly did not start/);
  await expect(createEngine({ backend: 'wasm' })).rejects.toMatchObject({ code: 'unavailable' });
});

test("'auto' takes the caller's device, whatever its adapter, and leaves it usable", async () => {
  const { device, errors } = await openDevice();
  await expectChoice({ device }, 'webgpu', /the caller's device/);
  await expectChoice({ device }, 'webgpu', /the caller's device/);
  expect(errors).toEqual([]);
  device.destroy();
});
