// Faults are injected into real devices and real memory. Vitest fails the run on any unhandled rejection.
import { afterEach, expect, onTestFinished, vi } from 'vitest';
import { globals } from 'webgpu';
import { createEngine } from '../../src/index.js';
import { expectAgreement } from '../support/assert.js';
import { openDevice } from '../support/device.js';
import { ENGINES } from '../support/engines.js';
import { CAMERA, cloud } from '../support/scenes.js';

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

/** One engine for each back end: the shapes of WebGPU share all their host code. */
export const BACKENDS = ENGINES.filter(({ shape, relaxed }) => !shape && !relaxed);

/** A whole number of points, segments and triangles. */
export const SMALL = cloud(600);

export function expectFailure(promise, code, message = /./) {
  return expect(promise).rejects.toMatchObject({
    name: 'ClipspaceError',
    code,
    message: expect.stringMatching(message),
  });
}

const plain = (operation) => async (engine, positions, options?) =>
  expectAgreement(positions, CAMERA, await engine[operation](positions, CAMERA, options));

/** Each path through a back end; triangles take that of lines. It runs, and holds its result to the reference. */
export const PATHS = {
  transform: plain('transform'),
  project: plain('project'),
  clipLines: plain('clipLines'),
  rasterize: plain('rasterize'),
  async accumulate(engine, positions, options?) {
    const half = positions.length / 6;
    const reference = await createEngine({ backend: 'reference' });
    const into = await reference.rasterize(positions.subarray(0, 3 * half), CAMERA);
    const more = { ...options, into, accumulate: true, firstSource: half };
    expectAgreement(positions, CAMERA, await engine.rasterize(positions.subarray(3 * half), CAMERA, more));
  },
  async upload(engine, positions) {
    const resident = await engine.upload(positions);
    try {
      expectAgreement(positions, CAMERA, await engine.transform(resident, CAMERA));
    } finally {
      resident.destroy();
    }
  },
};

/** Puts `fault` in place of the `nth` call of a WebGPU method from now on. It is given the real call to make. */
export function intercept(type: string, method: string, fault: (real: () => unknown) => unknown, nth = 1) {
  const { prototype } = globals[type];
  const original = prototype[method];
  const state = { calls: 0 };
  const spy = vi.spyOn(prototype, method).mockImplementation(function (this: unknown, ...args) {
    const real = () => original.apply(this, args);
    if (++state.calls < nth) return real();
    spy.mockRestore();
    return fault(real);
  });
  onTestFinished(() => expect(state.calls, `calls of ${method}, whose fault must be reached`).toBe(nth));
}

/** Makes `navigator.gpu` hand out real devices from an adapter that passes for hardware, while `available`. */
export function offerDevices() {
  const offer = { available: true, devices: [] as GPUDevice[], errors: [] as string[][], onDevice(_: GPUDevice) {} };
  const requestDevice = async () => {
    const { device, errors } = await openDevice();
    offer.devices.push(device);
    offer.errors.push(errors);
    offer.onDevice(device);
    return device;
  };
  const adapter = { info: { vendor: 'test' }, features: new Set(), requestDevice };
  vi.stubGlobal('navigator', { gpu: { requestAdapter: async () => (offer.available ? adapter : null) } });
  onTestFinished(() => {
    for (const device of offer.devices) device.destroy();
    expect(offer.errors.flat()).toEqual([]);
  });
  return offer;
}

/**
 * A device on which the buffers that `refuse` picks fail to allocate. SwiftShader cannot allocate its own largest
 * buffer, so asking for that gives the driver's own error. An adapter that can gets an invalid buffer, and the same
 * kind of error by hand.
 */
export async function openStarvedDevice(byHand = false) {
  const { device, errors } = await openDevice({ largest: true });
  const create = device.createBuffer.bind(device);
  const largest = { size: device.limits.maxBufferSize };
  device.pushErrorScope('out-of-memory');
  create({ ...largest, usage: globals.GPUBufferUsage.STORAGE }).destroy();
  const real = (await device.popErrorScope()) !== null && !byHand;
  const raise = real ? undefined : raiseByHand(device);

  const starved = { device, errors, refused: 0, refuse: (_: GPUBufferDescriptor) => false };
  device.createBuffer = (descriptor) => {
    if (!starved.refuse(descriptor)) return create(descriptor);
    starved.refused++;
    const buffer = raise ? raise(() => create({ ...descriptor, usage: 0 })) : create({ ...descriptor, ...largest });
    return Object.defineProperty(buffer, 'size', { value: descriptor.size });
  };
  return starved;
}

function raiseByHand(device: GPUDevice) {
  const [push, pop] = [device.pushErrorScope.bind(device), device.popErrorScope.bind(device)];
  const scopes: { filter: string; error?: object }[] = [];
  device.pushErrorScope = (filter) => {
    scopes.push({ filter });
    return push(filter);
  };
  device.popErrorScope = () => {
    const error = scopes.pop()?.error;
    return pop().then((own) => error ?? own);
  };
  return (createInvalid: () => GPUBuffer) => {
    push('validation');
    const buffer = createInvalid();
    void pop();
    scopes.findLast(({ filter }) => filter === 'out-of-memory').error = { message: 'no memory, by hand' };
    return buffer;
  };
}
