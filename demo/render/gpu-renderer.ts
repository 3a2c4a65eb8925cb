import type { Model } from '../model/model.js';
import { h, resize, type Size } from '../ui/dom.js';
import { createPipelines, DEPTH_FORMAT, IMAGE_FORMAT, readBack } from './gpu.js';
import { GpuModel } from './gpu-model.js';
import { type Drawn, distancePerZ, type Eye, type Frame, type Renderer } from './renderer.js';

/** The size of `Frame` in frame.wgsl. */
const FRAME_BYTES = 80;
const TEXEL_WORDS = 4;
/** A row that is copied from a texture is padded to a multiple of 256 bytes. */
const ROW_WORDS = 64;

function constantsOf(frame: Frame, { view, channels }: Eye): Float32Array<ArrayBuffer> {
  const [top, bottom] = frame.backdrop;
  // biome-ignore format: as in frame.wgsl
  return Float32Array.of(
    ...top, frame.relief,
    ...bottom, distancePerZ(view),
    ...frame.light, frame.pointSize,
    ...frame.ramp, view.viewport.x ?? 0, Number(!frame.colors),
    Number(channels.includes(0)), frame.thinning,
  );
}

/** A frame stays on the device: only the count of what was visible comes back. */
export async function createGpuRenderer(device: GPUDevice, model: Model): Promise<Renderer> {
  const canvas = h('canvas');
  const context = canvas.getContext('webgpu');
  if (!context) throw new Error('the browser gave no WebGPU canvas');
  context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() });
  const pipelines = await createPipelines(device, model.indices ? 'triangle' : 'point');
  const resident = await GpuModel.create(device, model);
  const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
  const constants = device.createBuffer({ label: 'frame', size: FRAME_BYTES, usage });
  let textures: GPUTexture[] = [];

  const fitTextures = ({ width, height }: Size): GPUTextureView[] => {
    if (textures[0]?.width !== width || textures[0].height !== height) {
      for (const texture of textures) texture.destroy();
      const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_SRC;
      textures = ([IMAGE_FORMAT, IMAGE_FORMAT, DEPTH_FORMAT] as const).map((format) =>
        device.createTexture({ label: format, size: [width, height], format, usage }),
      );
    }
    return textures.map((texture) => texture.createView());
  };

  const bind = (pass: GPURenderPassEncoder, pipeline: GPURenderPipeline, resources: GPUBindingResource[]): void => {
    const entries = [{ buffer: constants }, ...resources].map((resource, binding) => ({ binding, resource }));
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  };

  const drawEye = (frame: Frame, eye: Eye): void => {
    const { x = 0, width, height } = eye.view.viewport;
    const [image, spare, depth] = fitTextures({ width, height });
    device.queue.writeBuffer(constants, 0, constantsOf(frame, eye));
    const encoder = device.createCommandEncoder();
    resident.record(encoder, eye.view, frame.thinning);

    const drawing = encoder.beginRenderPass({
      colorAttachments: [{ view: image, loadOp: 'clear', storeOp: 'store' }],
      depthStencilAttachment: { view: depth, depthClearValue: 1, depthLoadOp: 'clear', depthStoreOp: 'discard' },
    });
    bind(
      drawing,
      pipelines.draw,
      resident.buffers.map((buffer) => ({ buffer })),
    );
    resident.draw(drawing);
    drawing.end();

    const cover = (pipeline: GPURenderPipeline, from: GPUTextureView, view: GPUTextureView, left = 0): void => {
      const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'load', storeOp: 'store' }] });
      bind(pass, pipeline, [from]);
      pass.setViewport(left, 0, width, height, 0, 1);
      pass.setBlendConstant([...eye.channels, 1]);
      pass.draw(3);
      pass.end();
    };
    if (!model.indices && frame.pointSize > 1) {
      cover(pipelines.growAcross, image, spare);
      cover(pipelines.growDown, spare, image);
    }
    cover(pipelines.shade, image, context.getCurrentTexture().createView(), x);
    device.queue.submit([encoder.finish()]);
  };

  const draw = async (frame: Frame): Promise<Drawn> => {
    resize(canvas, frame);
    resident.paint(frame.colors);
    const start = performance.now();
    for (const eye of frame.eyes) drawEye(frame, eye);
    const call: Drawn['call'] = ['Encode', performance.now() - start];
    const { visible, complete } = await resident.settle();
    return complete ? { visible, call } : draw(frame);
  };

  return {
    canvas,
    draw,
    async read(left, top, width, height) {
      const stride = ROW_WORDS * Math.ceil((TEXEL_WORDS * width) / ROW_WORDS);
      const from = { texture: textures[0], origin: [left, top] };
      const words = await readBack(device, 4 * stride * height, (encoder, buffer) =>
        encoder.copyTextureToBuffer(from, { buffer, bytesPerRow: 4 * stride }, [width, height]),
      );
      // An empty texel's 0 wraps round to EMPTY.
      return new Uint32Array(width * height).map(
        (_, i) => words[Math.floor(i / width) * stride + TEXEL_WORDS * (i % width)] - 1,
      );
    },
    destroy() {
      for (const part of [resident, constants, ...textures]) part.destroy();
      context.unconfigure();
    },
  };
}
