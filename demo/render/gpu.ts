import draw from './draw.wgsl?raw';
import frame from './frame.wgsl?raw';
import shade from './shade.wgsl?raw';

export const IMAGE_FORMAT = 'rgba32uint';
export const DEPTH_FORMAT = 'depth32float';

export interface Gpu {
  device: GPUDevice;
  name: string;
  software: boolean;
}

/** Gives nothing where the browser has no WebGPU. */
export async function openGpu(): Promise<Gpu | undefined> {
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) return undefined;
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  const { vendor, architecture, description, isFallbackAdapter } = adapter.info;
  const device = await adapter.requestDevice({
    label: 'demo',
    requiredFeatures: adapter.features.has('subgroups') ? ['subgroups'] : [],
    requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
  });
  const name = description || `${vendor} ${architecture}`.trim() || 'this device';
  return { device, name, software: isFallbackAdapter || architecture === 'swiftshader' };
}

export type Pipelines = Record<'draw' | 'growAcross' | 'growDown' | 'shade', GPURenderPipeline>;

export async function createPipelines(device: GPUDevice, shape: 'point' | 'triangle'): Promise<Pipelines> {
  const drawing = device.createShaderModule({ label: 'draw', code: frame + draw });
  const shading = device.createShaderModule({ label: 'shade', code: frame + shade });
  const cover = (entryPoint: string, target: GPUColorTargetState): Promise<GPURenderPipeline> =>
    device.createRenderPipelineAsync({
      label: entryPoint,
      layout: 'auto',
      vertex: { module: shading },
      fragment: { module: shading, entryPoint, targets: [target] },
    });
  const rows: GPUVertexBufferLayout[] = [
    { arrayStride: 16, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x4' }] },
    { arrayStride: 12, attributes: [{ shaderLocation: 1, offset: 0, format: 'float32x3' }] },
  ];
  // The blend constant chooses the channels that an eye draws.
  const blend: GPUBlendState = { color: { srcFactor: 'constant', dstFactor: 'one-minus-constant' }, alpha: {} };
  const all = await Promise.all([
    device.createRenderPipelineAsync({
      label: shape,
      layout: 'auto',
      vertex: { module: drawing, entryPoint: `${shape}Vertex`, buffers: shape === 'point' ? [rows[0]] : rows },
      fragment: { module: drawing, entryPoint: `${shape}Fragment`, targets: [{ format: IMAGE_FORMAT }] },
      primitive: { topology: `${shape}-list` },
      depthStencil: { format: DEPTH_FORMAT, depthWriteEnabled: true, depthCompare: 'less' },
    }),
    cover('growAcross', { format: IMAGE_FORMAT }),
    cover('growDown', { format: IMAGE_FORMAT }),
    cover('shade', { format: navigator.gpu.getPreferredCanvasFormat(), blend }),
  ]);
  return { draw: all[0], growAcross: all[1], growDown: all[2], shade: all[3] };
}

/** Gives the words that `copy` puts in a buffer of `size` bytes, once all earlier work is done. */
export async function readBack(
  device: GPUDevice,
  size: number,
  copy: (encoder: GPUCommandEncoder, buffer: GPUBuffer) => void,
): Promise<Uint32Array> {
  const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
  const buffer = device.createBuffer({ label: 'read-back', size, usage });
  try {
    const encoder = device.createCommandEncoder();
    copy(encoder, buffer);
    device.queue.submit([encoder.finish()]);
    await buffer.mapAsync(GPUMapMode.READ);
    return new Uint32Array(buffer.getMappedRange().slice(0));
  } finally {
    buffer.destroy();
  }
}
