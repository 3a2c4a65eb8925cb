// The device's own rasteriser, from arrays on the host to the three planes of a depth image on the host.
import type { DepthImage } from '../../src/core/types.js';
import { checked, requestDevice, storage } from '../device.js';
import type { MeshScene } from '../meshes.js';
import type { Contestant, Runner } from '../types.js';
import { checkTriangleImage } from '../validate-triangles.js';
import { validator } from '../validator.js';
import { blankImage } from './images.js';

/** Vulkan lets a device round vertices to a sixteenth of a pixel. */
const SNAPPING = 1 / 16;

// Core WebGPU has no index of a primitive, so the vertex shader reads the indices itself.
const CODE = /* wgsl */ `
@group(0) @binding(0) var<storage> positions: array<f32>;
@group(0) @binding(1) var<storage> indices: array<u32>;
@group(0) @binding(2) var<storage> matrix: mat4x4f;

struct Corner { @builtin(position) clip: vec4f, @location(0) @interpolate(flat) source: u32 }
struct Pixel { @location(0) source: u32, @location(1) w: f32 }

@vertex fn corner(@builtin(vertex_index) index: u32) -> Corner {
  let at = 3 * indices[index];
  return Corner(matrix * vec4f(positions[at], positions[at + 1], positions[at + 2], 1), index / 3);
}

@fragment fn pixel(corner: Corner) -> Pixel {
  return Pixel(corner.source, 1 / corner.clip.w);
}`;

function runner(device: GPUDevice, scene: MeshScene): Runner<DepthImage> {
  const image = blankImage(scene);
  const { width, height } = image;
  const label = 'render pass';
  const inputs = [scene.positions, scene.indices, Float32Array.from(scene.view.matrix)];
  const buffers = inputs.map(({ byteLength }) => storage(device, label, byteLength));
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const textures = (['r32uint', 'r32float', 'depth32float'] as const).map((format) =>
    device.createTexture({ label, size: [width, height], format, usage }),
  );
  const [sources, w, depth] = textures.map((texture) => texture.createView());
  const plane = 4 * width * height;
  const staging = device.createBuffer({
    label,
    size: 3 * plane,
    usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST,
  });
  const module = device.createShaderModule({ label, code: CODE });
  const pipeline = device.createRenderPipeline({
    label,
    layout: 'auto',
    vertex: { module },
    fragment: { module, targets: [{ format: 'r32uint' }, { format: 'r32float' }] },
    depthStencil: { format: 'depth32float', depthCompare: 'less', depthWriteEnabled: true },
  });
  const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
  const bindings = device.createBindGroup({ label, layout: pipeline.getBindGroupLayout(0), entries });
  return {
    async run() {
      for (const [i, input] of inputs.entries()) device.queue.writeBuffer(buffers[i], 0, input);
      const encoder = device.createCommandEncoder({ label });
      const pass = encoder.beginRenderPass({
        colorAttachments: [
          { view: sources, loadOp: 'clear', storeOp: 'store', clearValue: [0xffffffff, 0, 0, 0] },
          { view: w, loadOp: 'clear', storeOp: 'store' },
        ],
        depthStencilAttachment: { view: depth, depthLoadOp: 'clear', depthStoreOp: 'store', depthClearValue: 1 },
      });
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindings);
      pass.draw(scene.indices.length);
      pass.end();
      for (const [i, texture] of textures.entries()) {
        encoder.copyTextureToBuffer({ texture }, { buffer: staging, offset: i * plane, bytesPerRow: 4 * width }, [
          width,
          height,
        ]);
      }
      device.queue.submit([encoder.finish()]);
      await staging.mapAsync(GPUMapMode.READ);
      const bytes = staging.getMappedRange();
      for (const [i, { buffer }] of [image.sources, image.w, image.depth].entries()) {
        new Uint8Array(buffer).set(new Uint8Array(bytes, i * plane, plane));
      }
      staging.unmap();
      return image;
    },
    check: validator('rasterizeTriangles', scene, (_, result) => checkTriangleImage(scene, result, SNAPPING)),
    close: () => device.destroy(),
  };
}

export function renderPass(scene: MeshScene, name: string): Contestant {
  const start = async (): Promise<Runner<DepthImage>> => {
    const device = await requestDevice('default');
    return checked(device, () => runner(device, scene));
  };
  return { name, points: scene.count, start };
}
