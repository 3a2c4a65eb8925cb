import { describe, expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { expectAgreement } from '../support/assert.js';
import { CAMERA, cloud, inOpenGL, points } from '../support/scenes.js';
import { failure, scattered, useApp } from './support.js';

const EMPTY = 0xffffffff;
const INSTANCED = { operation: 'rasterize', capacity: 10_000, instances: true };

async function imageOf(app, outputs, { viewport }) {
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
function run(app, recorder, geometry, view) {
  app.submit((encoder) => recorder.record(encoder, geometry, view));
  return imageOf(app, recorder, view);
}

describe.each([{ shape: 'software' }, { shape: 'hardware' }])('rasterize in the $shape shape', (configuration) => {
  const app = useApp(configuration);

  test('agrees with the reference in views of different sizes and orders of depth', async () => {
    const [shape, instances] = [cloud(23, 2, { centre: [0, 0, 0], radius: 0.7 }), scattered(301)];
    const small = { x: 3, y: 1, width: 30.5, height: 17, origin: 'bottom-left' };
    const views = [CAMERA, inOpenGL({ ...CAMERA, viewport: small }), { ...CAMERA, reversedDepth: true }];
    const recorder = await app.recorder({ ...INSTANCED, views: 3 });
    app.submit((encoder) =>
      recorder.record(encoder, { ...app.geometry(shape), instances: app.instances(instances) }, views),
    );
    for (const [i, view] of views.entries()) {
      const image = await imageOf(app, recorder.views[i], view);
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
    const image = await run(app, recorder, geometry, { ...view, range: { first: 5, count: 2049 * 1024 } });
    expect([...image.sources, ...image.depth]).toEqual([2 * 1024 - 1, 2049 * 1024 - 1, 0.5, 0.25]);
    const none = await run(app, recorder, { ...geometry, count: 0 }, view);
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

describe('rasterizeTriangles', () => {
  const app = useApp();

  test('settles pixels across windows', async () => {
    // A corner for each of four pixels' triangles, at three depths. All other triangles are a point.
    const vertices = [0, 1, 2, 3].flatMap((pixel) =>
      [0.25, 0.5, 0.75].flatMap((z) => [pixel / 2 - 1, -1, z, pixel / 2 - 0.5, -1, z, pixel / 2 - 0.75, 1, z]),
    );
    const second = 2 ** 17;
    const indices = new Uint32Array(3 * (second + 4));
    const drawn = [
      [7, 0, 0],
      [second, 0, 1],
      [8, 1, 2],
      [second + 3, 1, 1],
      [second - 1, 2, 1],
      [second + 1, 2, 1],
    ];
    for (const [triangle, pixel, level] of drawn) {
      indices.set(
        [0, 1, 2].map((corner) => 9 * pixel + 3 * level + corner),
        3 * triangle,
      );
    }
    const geometry = {
      ...app.geometry(Float32Array.from(vertices)),
      indices: { buffer: app.buffer(indices), count: indices.length },
    };
    const view = { matrix: mat4d.identity(), viewport: { width: 4, height: 1 } };
    const recorder = await app.recorder({ operation: 'rasterizeTriangles', capacity: 4, indexFormat: 'uint32' });
    const image = await run(app, recorder, geometry, view);
    expect([...image.sources]).toEqual([7, second + 3, second - 1, EMPTY]);
    expect([...image.depth, ...image.w]).toEqual([0.25, 0.5, 0.5, Infinity, 1, 1, 1, Infinity]);
    const later = await run(app, recorder, geometry, { ...view, range: { first: second, count: 4 } });
    expect([...later.sources]).toEqual([second, second + 3, second + 1, EMPTY]);
  });
});
