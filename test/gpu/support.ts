import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { globals } from 'webgpu';
import { mat4d } from 'wgpu-matrix';
import { createRecorderWith } from '../../src/webgpu/recorder/create.js';
import { openDevice } from '../support/device.js';
import { random } from '../support/scenes.js';

export const { STORAGE, VERTEX, COPY_SRC, INDEX, COPY_DST, MAP_READ } = globals.GPUBufferUsage;

/** Gives the suite around it an app with a device of its own, on which no test may leave an uncaptured error. */
export function useApp({ shape, kind } = {}) {
  const app = {
    device: undefined as GPUDevice,
    errors: [] as string[],
    recorder: (options) => createRecorderWith(app.device, options, shape),

    /** A buffer that holds `data` from byte `at` on. */
    buffer(data, at = 0, size = 4 * Math.ceil((at + data.byteLength) / 4)) {
      const buffer = app.device.createBuffer({ size, usage: STORAGE | VERTEX | INDEX | COPY_SRC | COPY_DST });
      const padded = new Uint8Array((at % 4) + data.byteLength + 3);
      padded.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), at % 4);
      app.device.queue.writeBuffer(buffer, at - (at % 4), padded, 0, padded.length & ~3);
      return buffer;
    },

    geometry: (positions) => ({ buffer: app.buffer(positions), count: positions.length / 3 }),

    instances: (matrices) => ({ buffer: app.buffer(matrices), count: matrices.length / 16 }),

    submit(record) {
      const encoder = app.device.createCommandEncoder();
      record(encoder);
      app.device.queue.submit([encoder.finish()]);
    },

    async read(buffer) {
      const staging = app.device.createBuffer({ size: buffer.size, usage: MAP_READ | COPY_DST });
      app.submit((encoder) => encoder.copyBufferToBuffer(buffer, 0, staging, 0, buffer.size));
      await staging.mapAsync(MAP_READ);
      const bytes = staging.getMappedRange().slice(0);
      staging.destroy();
      return bytes;
    },

    /** What a recorder holds: `result` in the engine's shape, and the `draw` arguments with the needed count. */
    async contents(recorder) {
      const draw = [...new Uint32Array(await app.read(recorder.indirect), 0, 5)];
      const corners = recorder.positions.size / recorder.capacity / 16;
      const count = draw[0] / corners;
      const column = async (type, name, width) => new type(await app.read(recorder[name]), 0, width * count);
      const rows = await column(Float32Array, 'positions', 4 * corners);
      const result = recorder.outcodes
        ? { count, positions: rows, outcodes: await column(Uint16Array, 'outcodes', 1) }
        : { count, screen: rows, sources: await column(Uint32Array, 'sources', 1) };
      if (recorder.weights) result.weights = await column(Float32Array, 'weights', corners * corners);
      return { result, draw };
    },

    run(recorder, geometry, view) {
      app.submit((encoder) => recorder.record(encoder, geometry, view));
      return app.contents(recorder);
    },
  };
  beforeAll(async () => void Object.assign(app, await openDevice(kind)));
  afterEach(async () => {
    await app.device.queue.onSubmittedWorkDone();
    expect(app.errors.splice(0)).toEqual([]);
  });
  afterAll(() => app.device?.destroy());
  return app;
}

/** Turned and stretched matrices in and around `CAMERA`'s view. Every third mirrors. */
export function scattered(count) {
  const next = random(11);
  const matrices = new Float32Array(16 * count);
  for (let i = 0; i < count; i++) {
    const placed = mat4d.translation([12 * next() - 6, 12 * next() - 6, 1 - 9 * next()]);
    const turned = mat4d.axisRotate(placed, [next(), next(), next()], 6 * next());
    matrices.set(mat4d.scale(turned, [0.5 + next(), 0.5 + next(), i % 3 ? 1 : -1]), 16 * i);
  }
  return matrices;
}

export const failure = (code, message) =>
  expect.objectContaining({ name: 'ClipspaceError', code, message: expect.stringMatching(message) });
