import type { View } from 'clipspace';
import { frustumCorners } from 'clipspace/camera';
import { DEPTH_FORMAT } from '../render/gpu.js';
import { resize } from '../ui/dom.js';

/** The size of `Camera` in scene.wgsl. */
const CAMERA_BYTES = 208;

/** Opens a pass on the canvas, at the size of the view's viewport, with the camera and the matrices bound. */
export type Screen = (encoder: GPUCommandEncoder, view: View, turn: number) => GPURenderPassEncoder;

export interface ScreenOptions {
  layout: GPUBindGroupLayout;
  matrices: GPUBuffer;
  samples: number;
  dustOpacity: number;
}

export function createScreen(device: GPUDevice, canvas: HTMLCanvasElement, options: ScreenOptions): Screen {
  const { layout, matrices, samples, dustOpacity } = options;
  const context = canvas.getContext('webgpu');
  if (!context) throw new Error('The browser gave no WebGPU canvas.');
  const format = navigator.gpu.getPreferredCanvasFormat();
  context.configure({ device, format });
  const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
  const camera = device.createBuffer({ label: 'camera', size: CAMERA_BYTES, usage });
  const entries = [camera, matrices].map((buffer, binding) => ({ binding, resource: { buffer } }));
  const bindings = device.createBindGroup({ label: 'ring', layout, entries });
  let textures: GPUTexture[] = [];

  return (encoder, view, turn) => {
    const { width, height } = view.viewport;
    resize(canvas, view.viewport);
    if (textures[0]?.width !== width || textures[0].height !== height) {
      for (const texture of textures) texture.destroy();
      const shared = { size: [width, height], sampleCount: samples, usage: GPUTextureUsage.RENDER_ATTACHMENT };
      const formats: GPUTextureFormat[] = samples > 1 ? [DEPTH_FORMAT, format] : [DEPTH_FORMAT];
      textures = formats.map((format) => device.createTexture({ ...shared, label: format, format }));
    }
    const corners = frustumCorners(view).flatMap((corner) => [...corner.subarray(0, 3), 1]);
    const constants = [...Array.from(view.matrix), ...corners, Math.cos(turn), Math.sin(turn), dustOpacity];
    device.queue.writeBuffer(camera, 0, Float32Array.from(constants));

    const [depth, sampled] = textures.map((texture) => texture.createView());
    const shown = context.getCurrentTexture().createView();
    const pass = encoder.beginRenderPass({
      label: 'ring',
      colorAttachments: [
        sampled
          ? { view: sampled, resolveTarget: shown, loadOp: 'clear', storeOp: 'discard' }
          : { view: shown, loadOp: 'clear', storeOp: 'store' },
      ],
      depthStencilAttachment: { view: depth, depthClearValue: 1, depthLoadOp: 'clear', depthStoreOp: 'discard' },
    });
    pass.setBindGroup(0, bindings);
    return pass;
  };
}
