import { describe, expect, test, vi } from 'vitest';
import { globals } from 'webgpu';
import { mat4d } from 'wgpu-matrix';
import { expectAgreement } from '../support/assert.js';
import { CAMERA, inOpenGL, lookFrom, points } from '../support/scenes.js';
import { COPY_DST, COPY_SRC, failure, scattered, useApp } from './support.js';

const box = [-0.1, 0, -0.3, 0.4, 0.2, 0.1];
const corners = points(box.slice(0, 3), box.slice(3));
const CULL = { operation: 'cull', capacity: 3001 };
const LENS = { model: 'brown-conrady', coefficients: [-0.1, 0.01, 0.002, 0], fx: 50, fy: 50, cx: 50, cy: 50 };

describe.each([{ shape: 'software' }, { shape: 'hardware' }])('cull in the $shape shape', (configuration) => {
  const app = useApp(configuration);
  const bounds = (matrices) => ({ box, indexCount: 6, instances: app.instances(matrices) });
  async function contents(outputs) {
    const draw = [...new Int32Array(await app.read(outputs.indirect))];
    const sources = new Uint32Array(await app.read(outputs.sources), 0, draw[1]);
    const matrices = new Float32Array(await app.read(outputs.matrices), 0, 16 * draw[1]);
    return { draw, matrices, result: { count: draw[1], sources } };
  }
  function run(recorder, geometry, view) {
    app.submit((encoder) => recorder.record(encoder, geometry, view));
    return contents(recorder);
  }

  test('agrees with the reference in each of several views, and packs the matrices', async () => {
    const instances = scattered(3001);
    const spaced = new Float32Array(20 * 3001 - 4).fill(Number.NaN);
    for (let i = 0; i < 3001; i++) spaced.set(instances.subarray(16 * i, 16 * i + 16), 20 * i);
    const given = { buffer: app.buffer(spaced, 272), count: 3001, stride: 80, offset: 272 };
    const views = [CAMERA, inOpenGL({ ...CAMERA, clipPlanes: [[1, 0.5, 0, 1]] }), { ...CAMERA, lens: LENS }];
    const recorder = await app.recorder({ ...CULL, views: 3 });
    await run(recorder, { box, instances: given, indexCount: 36, firstIndex: 9, baseVertex: -2 }, views);
    for (const [i, view] of views.entries()) {
      const { draw, matrices, result } = await contents(recorder.views[i]);
      expectAgreement(corners, { ...view, instances }, result, { operation: 'cull' });
      expect(result.count).toBeGreaterThan(300);
      expect(draw).toEqual([36, result.count, 9, -2, 0, result.count]);
      expect([...matrices]).toEqual(
        [...result.sources].flatMap((at) => [...instances.subarray(16 * at, 16 * at + 16)]),
      );
    }
  });

  test('holds at survey coordinates', async () => {
    const origin = [412_000, 5_400_000, 1_450];
    const instances = scattered(3001).map((value, i) => value + (origin[(i % 16) - 12] ?? 0));
    const eye = [origin[0] + 2.1, origin[1] - 5.3, origin[2] + 0.7];
    const view = { ...CAMERA, matrix: lookFrom(mat4d.perspective(0.8, 1, 1, 9), eye, origin) };
    const { result } = await run(await app.recorder(CULL), bounds(instances), view);
    expect(result.count).toBeGreaterThan(50);
    expectAgreement(corners, { ...view, instances }, result, { operation: 'cull' });
  });

  test('leaves out bad matrices, counts what does not fit, and takes a range or nothing', async () => {
    const matrices = Float32Array.from({ length: 16 * 9 }, (_, i) => mat4d.translation([0, 0, -5])[i % 16]);
    matrices[16 + 5] = Number.NaN;
    matrices[32 + 12] = Infinity;
    matrices[48 + 11] = -1;
    matrices[64 + 15] = 2;
    matrices[80 + 3] = -0;
    matrices[96 + 15] = 1 - 2 ** -23;
    const recorder = await app.recorder({ ...CULL, capacity: 3 });
    const { draw, result } = await run(recorder, bounds(matrices), CAMERA);
    expect([draw, [...result.sources]]).toEqual([
      [6, 3, 0, 0, 0, 5],
      [0, 5, 6],
    ]);
    const part = await run(recorder, bounds(matrices), { ...CAMERA, range: { first: 4, count: 2 } });
    expect([...part.result.sources]).toEqual([5]);
    expect((await run(recorder, bounds(new Float32Array(0)), CAMERA)).draw).toEqual([6, 0, 0, 0, 0, 0]);
  });

  test('drawIndexedIndirect draws the survivors, each with its own number', async () => {
    const { device } = app;
    const module = device.createShaderModule({
      code: `struct Varying { @builtin(position) position: vec4f, @location(0) @interpolate(flat) source: u32 }
        @vertex fn vertex(@location(0) corner: vec2f, @location(1) source: u32, @location(2) x: vec4f,
          @location(3) y: vec4f, @location(4) z: vec4f, @location(5) t: vec4f) -> Varying {
          return Varying(mat4x4f(x, y, z, t) * vec4f(corner, 0, 1), source);
        }
        @fragment fn fragment(in: Varying) -> @location(0) u32 { return in.source + 1; }`,
    });
    const attribute = (shaderLocation, format, offset = 0) => ({ shaderLocation, format, offset });
    const buffers = [
      { arrayStride: 8, attributes: [attribute(0, 'float32x2')] },
      { arrayStride: 4, stepMode: 'instance', attributes: [attribute(1, 'uint32')] },
      {
        arrayStride: 64,
        stepMode: 'instance',
        attributes: [0, 1, 2, 3].map((i) => attribute(2 + i, 'float32x4', 16 * i)),
      },
    ];
    const format = 'r32uint';
    const pipeline = device.createRenderPipeline({
      layout: 'auto',
      vertex: { module, buffers },
      fragment: { module, targets: [{ format }] },
    });
    const usage = globals.GPUTextureUsage.RENDER_ATTACHMENT | globals.GPUTextureUsage.COPY_SRC;
    const texture = device.createTexture({ size: [8, 1], format, usage });
    const pixels = device.createBuffer({ size: 32, usage: COPY_SRC | COPY_DST });
    // Each square covers the pixel of its column. The plane culls column 6, which the rasterizer would have drawn.
    const columns = [-3, 4, 20, 0, 6, 2, 5];
    const matrices = columns.flatMap((x) => [...mat4d.scale(mat4d.translation([x / 4 - 1, -1, 0.5]), [0.25, 2, 1])]);
    const geometry = { ...bounds(Float32Array.from(matrices)), box: [0, 0, 0, 1, 1, 0], firstIndex: 2, baseVertex: 1 };
    const view = { matrix: mat4d.identity(), viewport: { width: 8, height: 1 }, clipPlanes: [[-1, 0, 0, 0.4]] };
    const recorder = await app.recorder(CULL);
    app.submit((encoder) => {
      recorder.record(encoder, geometry, view);
      const pass = encoder.beginRenderPass({
        colorAttachments: [{ view: texture.createView(), loadOp: 'clear', storeOp: 'store' }],
      });
      pass.setPipeline(pipeline);
      pass.setIndexBuffer(app.buffer(Uint16Array.of(0, 0, 0, 1, 2, 2, 1, 3)), 'uint16');
      pass.setVertexBuffer(0, app.buffer(Float32Array.of(9, 9, 0, 0, 1, 0, 0, 1, 1, 1)));
      pass.setVertexBuffer(1, recorder.sources);
      pass.setVertexBuffer(2, recorder.matrices);
      pass.drawIndexedIndirect(recorder.indirect, 0);
      pass.end();
      encoder.copyTextureToBuffer({ texture }, { buffer: pixels }, [8, 1]);
    });
    expect([...new Uint32Array(await app.read(pixels))]).toEqual([4, 0, 6, 0, 2, 7, 0, 0]);
  });

  test('a million instances take the same calls as one, and a steady frame creates nothing', async () => {
    const recorder = await app.recorder(CULL);
    const buffer = app.buffer(new Float32Array(0), 0, 64e6);
    const record = (count) =>
      recorder.record(app.device.createCommandEncoder(), { box, indexCount: 6, instances: { buffer, count } }, CAMERA);
    record(1e6);
    const spies = [
      vi.spyOn(globals.GPUDevice.prototype, 'createBuffer'),
      vi.spyOn(globals.GPUDevice.prototype, 'createBindGroup'),
      vi.spyOn(globals.GPUQueue.prototype, 'writeBuffer'),
      vi.spyOn(globals.GPUComputePassEncoder.prototype, 'dispatchWorkgroups'),
    ];
    const calls = [1, 1e6].map((count) => {
      vi.clearAllMocks();
      record(count);
      return spies.map((spy) => spy.mock.calls.length);
    });
    vi.restoreAllMocks();
    buffer.destroy();
    expect(calls).toEqual([
      [0, 0, 1, 3],
      [0, 0, 1, 3],
    ]);
  });

  test('refuses bad input by name', async () => {
    const recorder = await app.recorder(CULL);
    const good = bounds(scattered(4));
    const encoder = app.device.createCommandEncoder();
    for (const [change, message, view = CAMERA] of [
      [{ box: [0, 0, 0] }, /geometry.box has 3 numbers/],
      [{ box: [0, 1, 0, 1, 0, 1] }, /geometry.box is 0, 1, 0, 1, 0, 1; expected least/],
      [{ indexCount: undefined }, /geometry.indexCount is undefined/],
      [{ baseVertex: 0.5 }, /geometry.baseVertex is 0.5/],
      [{ instances: undefined }, /geometry.instances is undefined/],
      [{ instances: { ...good.instances, count: 5 } }, /geometry.instances.buffer has 256 bytes; .* needs 320/],
      [{ instances: { ...good.instances, stride: 68 } }, /geometry.instances.stride is 68/],
      [{ instances: { buffer: recorder.matrices, count: 1 } }, /is this recorder's output/],
      [{}, /view.range ends at 5, but there are 4 instances/, { ...CAMERA, range: { first: 0, count: 5 } }],
      [{}, /view.instances cannot be read by a recorder/, { ...CAMERA, instances: scattered(1) }],
      [{}, /view has 2 views; expected an array of 1/, [CAMERA, CAMERA]],
    ]) {
      expect(() => recorder.record(encoder, { ...good, ...change }, view)).toThrow(failure('invalid-input', message));
    }
  });
});
