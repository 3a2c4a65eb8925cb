import { DEPTH_FORMAT } from '../render/gpu.js';
import { RING } from './ring.js';
import code from './scene.wgsl?raw';

export type Pipelines = Record<'sky' | 'rock' | 'dust' | 'wall' | 'edge', GPURenderPipeline>;

const POSITIONS: GPUVertexBufferLayout = {
  arrayStride: 12,
  attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x3' }],
};
const SOURCES: GPUVertexBufferLayout = {
  arrayStride: 4,
  stepMode: 'instance',
  attributes: [{ shaderLocation: 1, offset: 0, format: 'uint32' }],
};
const OVER: GPUBlendState = { color: { srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha' }, alpha: {} };

/** All take one bind group of `layout`: the camera, and the matrices. */
export async function createPipelines(
  device: GPUDevice,
  samples: number,
): Promise<{ layout: GPUBindGroupLayout; pipelines: Pipelines }> {
  const module = device.createShaderModule({ label: 'ring', code });
  const format = navigator.gpu.getPreferredCanvasFormat();
  const layout = device.createBindGroupLayout({
    label: 'ring',
    entries: [
      { binding: 0, visibility: GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT, buffer: {} },
      { binding: 1, visibility: GPUShaderStage.VERTEX, buffer: { type: 'read-only-storage' } },
    ],
  });
  const make = (
    [vertex, fragment = vertex]: string[],
    primitive: GPUPrimitiveState,
    buffers: GPUVertexBufferLayout[],
    blend?: GPUBlendState,
  ): Promise<GPURenderPipeline> =>
    device.createRenderPipelineAsync({
      label: fragment,
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      vertex: { module, entryPoint: `${vertex}Vertex`, buffers },
      fragment: { module, entryPoint: `${fragment}Fragment`, constants: RING, targets: [{ format, blend }] },
      primitive,
      depthStencil: { format: DEPTH_FORMAT, depthWriteEnabled: !blend, depthCompare: 'less-equal' },
      multisample: { count: samples },
    });
  const [sky, rock, dust, wall, edge] = await Promise.all([
    make(['sky'], { topology: 'triangle-strip' }, []),
    make(['rock'], { cullMode: 'back' }, [POSITIONS, SOURCES]),
    make(['dust'], { topology: 'point-list' }, [], OVER),
    make(['frustum', 'wall'], {}, [POSITIONS], OVER),
    make(['frustum', 'edge'], { topology: 'line-list' }, [POSITIONS], OVER),
  ]);
  return { layout, pipelines: { sky, rock, dust, wall, edge } };
}
