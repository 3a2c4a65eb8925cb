import { describe, expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { expectAgreement } from '../support/assert.js';
import { CAMERA, cloud, inOpenGL, points } from '../support/scenes.js';
import { failure, scattered, useApp } from './support.js';

const EMPTY = 0xffffffff;
const INSTANCED = { operation: 'rasterize', capacity: 10_000, instances: true };

describe.each([{ shape: 'software' }, { shape: 'hardware' }])('rasterize in the $shape shape', (configuration) => {
  const app = useApp(configuration);
  async function imageOf(outputs, { viewport }) {
    const [width, height] = [Math.ceil(viewport.width), Math.ceil(viewport.height)];
    const plane = async (type, name) => new type(await app.read(outputs[name]), 0, width * height);
    return {
      width,
      height,
      sources: await plane(Uint32Array, 'sources'),
      depth: await plane(Float32Array, 'depth'),
      w: await plane(Float32Array, 'w'),
    };
  }
  function run(recorder, geometry, view) {
    app.submit((encoder) => recorder.record(encoder, geometry, view));
    return imageOf(recorder, view);
  }

  test('agrees with the reference in views of different sizes and orders of depth', async () => {
    const [shape, instances] = [cloud(23, 2, { centre: [0, 0, 0], radius: 0.7 }), scattered(301)];
    const small = { x: 3, y: 1, width: 30.5, height: 17, origin: 'bottom-left' };
    const views = [CAMERA, inOpenGL({ ...CAMERA, viewport: small }), { ...CAMERA, reversedDepth: true }];
    const recorder = await app.recorder({ ...INSTANCED, views: 3 });
    app.submit((encoder) =>
      recorder.record(encoder, { ...app.geometry(shape), instances: app.instances(instances) }, views),
    );
    for (const [i, view] of views.entries()) {
      const image = await imageOf(recorder.views[i], view);
      expect(image.sources.filter((source) => source !== EMPTY).length).toBeGreaterThan(300);
      expectAgreement(shape, { ...view, instances }, image);
    }
  });

  test('settles pixels across windows, and empties the image for no points', async () => {
    // Only the last point of a copy is visible, and only five copies have a matrix. A window has 1,024 copies.
    const shape = new Float32Array(3 * 1024).fill(99).fill(0, -3);
    const matrices = new Float32Array(16 * 2050);
    const places = { 1: [-0.5, 0.5], 1023: [0.5, 0.75], 1024: [-0.5, 0.5], 2048: [0.5, 0.25], 2049: [0.5, 0.125] };
    for (const [copy, [x, z]] of Object.entries(places)) matrices.set(mat4d.translation([x, 0, z]), 16 * copy);
    const geometry = { ...app.geometry(shape), instances: app.instances(matrices) };
    const view = { matrix: mat4d.identity(), viewport: { width: 2, height: 1 } };
    const recorder = await app.recorder(INSTANCED);
    const image = await run(recorder, geometry, { ...view, range: { first: 5, count: 2049 * 1024 } });
    expect([...image.sources, ...image.depth]).toEqual([2 * 1024 - 1, 2049 * 1024 - 1, 0.5, 0.25]);
    const none = await run(recorder, { ...geometry, count: 0 }, view);
    expect([...none.sources, ...none.w]).toEqual([EMPTY, EMPTY, Infinity, Infinity]);
  });

  test('refuses a viewport past its capacity', async () => {
    const recorder = await app.recorder({ ...INSTANCED, capacity: 9999 });
    const geometry = { ...app.geometry(points([0, 0, 0])), instances: app.instances(scattered(1)) };
    expect(() => recorder.record(app.device.createCommandEncoder(), geometry, CAMERA)).toThrow(
      failure('limit-exceeded', /pixels in view.viewport.* is 10,000; the limit is 9,999/),
    );
  });
});
