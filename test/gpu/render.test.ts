import { describe, expect, test } from 'vitest';
import { globals } from 'webgpu';
import { CAMERA, inOpenGL, points } from '../support/scenes.js';
import { COPY_DST, COPY_SRC, useApp } from './support.js';

const SIZE = 8;
const SHADER = `
struct Varying { @builtin(position) position: vec4f, @location(0) weights: vec3f }
@vertex fn vertex(@location(0) position: vec4f, @location(1) weights: vec3f) -> Varying {
  return Varying(position, weights);
}
@fragment fn fragment(in: Varying) -> @location(0) vec4f { return vec4f(in.weights, in.position.z); }`;

describe.each([{ shape: 'software' }, { shape: 'hardware' }])('drawIndirect from the $shape shape', (configuration) => {
  const app = useApp(configuration);
  const view = { ...CAMERA, viewport: { width: SIZE, height: SIZE } };

  /** Records and draws in one encoder. Gives rows of pixels, each the weights and the depth, or null if empty. */
  async function render(recorder, geometry, view, topology) {
    const { device } = app;
    const module = device.createShaderModule({ code: SHADER });
    const format = 'rgba32float';
    const layout = (arrayStride, shaderLocation, format) => ({
      arrayStride,
      attributes: [{ shaderLocation, format, offset: 0 }],
    });
    const pipeline = device.createRenderPipeline({
      layout: 'auto',
      vertex: { module, buffers: [layout(16, 0, 'float32x4'), layout(12, 1, 'float32x3')] },
      fragment: { module, targets: [{ format }] },
      primitive: { topology },
    });
    const usage = globals.GPUTextureUsage.RENDER_ATTACHMENT | globals.GPUTextureUsage.COPY_SRC;
    const texture = device.createTexture({ size: [SIZE, SIZE], format, usage });
    const buffer = device.createBuffer({ size: 256 * SIZE, usage: COPY_SRC | COPY_DST });
    app.submit((encoder) => {
      recorder.record(encoder, geometry, view);
      const target = { view: texture.createView(), loadOp: 'clear', storeOp: 'store', clearValue: [0, 0, 0, -1] };
      const pass = encoder.beginRenderPass({ colorAttachments: [target] });
      pass.setPipeline(pipeline);
      pass.setVertexBuffer(0, recorder.positions);
      pass.setVertexBuffer(1, recorder.weights ?? recorder.positions);
      pass.drawIndirect(recorder.indirect, 0);
      pass.end();
      encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 256 }, [SIZE, SIZE]);
    });
    const floats = new Float32Array(await app.read(buffer));
    const pixel = (at) => (floats[at + 3] < 0 ? null : floats.subarray(at, at + 4));
    return Array.from({ length: SIZE }, (_, y) => Array.from({ length: SIZE }, (_, x) => pixel(64 * y + 4 * x)));
  }
  const picture = (rows) => rows.map((row) => row.map((pixel) => (pixel ? '#' : '.')).join(''));

  test('shows a floor that passes under the eye, cut by a plane, with its weights and depth', async () => {
    const corners = [
      [-40, -1, 4],
      [40, -1, 4],
      [0, -1, -60],
    ];
    const recorder = await app.recorder({ operation: 'clipTriangles', capacity: 8, clipPlanes: true });
    const cut = { ...view, clipPlanes: [[-1, 0, 0, 1.2]] };
    for (const each of [cut, inOpenGL(cut)]) {
      const rows = await render(recorder, app.geometry(points(...corners)), each, 'triangle-list');
      const empty = Array(4).fill('........');
      expect(picture(rows)).toEqual([...empty, '#####...', '######..', '#######.', '########']);
      for (let y = 4; y < SIZE; y++) {
        // Where the ray through the pixel's centre meets the floor.
        const distance = 4 / (y + 0.5 - 4);
        for (const [x, pixel] of rows[y].entries()) {
          if (!pixel) continue;
          const blend = (axis) => corners.reduce((sum, corner, i) => sum + corner[axis] * pixel[i], 0);
          // A rasterizer may snap vertices to a sixteenth of a pixel, which moves the ray as much.
          expect(Math.abs(4 + (4 * blend(0)) / -blend(2) - (x + 0.5))).toBeLessThan(1 / 16);
          expect(Math.abs(4 + 4 / -blend(2) - (y + 0.5))).toBeLessThan(1 / 16);
          expect(Math.abs(pixel[3] - (100 / 99) * (1 - 1 / distance))).toBeLessThan(1 / 16 / 4);
        }
      }
    }
  });

  test('shows the visible points that fit, and none left from a fuller frame', async () => {
    const recorder = await app.recorder({ operation: 'project', capacity: 3 });
    const at = (x, y, w) => [((x + 0.5) / 4 - 1) * w, (1 - (y + 0.5) / 4) * w, -w];
    // The first is so near that OpenGL's clip z is negative. The second is behind the eye, and the last does not fit.
    const geometry = app.geometry(points(at(1, 0, 1.25), at(2, 0, -2), at(6, 1, 9), at(3, 2, 50), at(4, 2, 3)));
    const full = await render(recorder, geometry, inOpenGL(view), 'point-list');
    expect(picture(full)).toEqual(['.#......', '......#.', '...#....', ...Array(5).fill('........')]);
    const part = await render(recorder, geometry, { ...view, range: { first: 4, count: 1 } }, 'point-list');
    expect(picture(part)).toEqual(['........', '........', '....#...', ...Array(5).fill('........')]);
  });
});
