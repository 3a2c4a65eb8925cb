import { ClipspaceError, messageOf } from '../core/errors.js';
import { unlessLost } from './loss.js';
import { scoped } from './scopes.js';
import { SHAPES, type Shape, type Stage, shaderSource, type Variant } from './shaders.js';

/** Binding numbers, as the WGSL declares them. Outputs take up to four, in the order of their columns. */
export const Binding = {
  params: 0,
  spans: 1,
  vertices: 2,
  indices: 3,
  marks: 4,
  offsets: 5,
  output: 6,
  draw: 10,
} as const;

const COMPUTE_STAGE = 4;

export interface Kernel {
  label: string;
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
  bindings: number[];
  tilesPerWorkgroup: number;
}

function bindingsOf(stage: Stage, { topology }: Variant): number[] {
  const { params, spans, vertices, indices, marks, offsets, output, draw } = Binding;
  const input = [params, spans, vertices, indices];
  const outputs = (count: number): number[] => Array.from({ length: count }, (_, i) => output + i);
  return {
    transform: [...input, ...outputs(2)],
    mask: [...input, marks, offsets],
    scan: [params, offsets, draw],
    scatter: [...input, marks, offsets, ...outputs(topology.corners === 1 ? 2 : 3)],
    clear: [params, ...outputs(4)],
    rasterize: [...input, ...outputs(4)],
  }[stage];
}

/** A device's pipelines, each compiled when it is first needed. */
export class Kernels {
  readonly device: GPUDevice;
  readonly shape: Shape;
  private readonly compiled = new Map<string, Kernel>();
  private readonly pending = new Map<string, Promise<void>>();

  constructor(device: GPUDevice, shape: Shape) {
    this.device = device;
    this.shape = shape;
  }

  /** Compiles without holding up the device's queue, so that `get` finds the kernels ready. */
  async prepare(stages: readonly Stage[], variant: Variant): Promise<void> {
    await Promise.all(
      stages.map((stage) => {
        const key = keyOf(stage, variant);
        if (this.compiled.has(key)) return undefined;
        const pending = this.pending.get(key) ?? this.compile(stage, variant).finally(() => this.pending.delete(key));
        this.pending.set(key, pending);
        return pending;
      }),
    );
  }

  get(stage: Stage, variant: Variant): Kernel {
    const key = keyOf(stage, variant);
    let found = this.compiled.get(key);
    if (!found) {
      const [descriptor, kernel] = this.describe(stage, variant);
      found = { ...kernel, pipeline: this.device.createComputePipeline(descriptor) };
      this.compiled.set(key, found);
    }
    return found;
  }

  private async compile(stage: Stage, variant: Variant): Promise<void> {
    const [descriptor, kernel] = await scoped(this.device, () => this.describe(stage, variant));
    const compiling = this.device.createComputePipelineAsync(descriptor).catch((cause: unknown) => {
      throw new ClipspaceError('internal', `${kernel.label} did not compile: ${messageOf(cause)}`, { cause });
    });
    this.compiled.set(keyOf(stage, variant), { ...kernel, pipeline: await unlessLost(this.device, compiling) });
  }

  private describe(stage: Stage, variant: Variant): [GPUComputePipelineDescriptor, Omit<Kernel, 'pipeline'>] {
    const { device, shape } = this;
    const label = `clipspace ${stage}`;
    const bindings = bindingsOf(stage, variant);
    const entries = bindings.map((binding): GPUBindGroupLayoutEntry => {
      const type =
        binding === Binding.params ? 'uniform' : binding <= Binding.indices ? 'read-only-storage' : 'storage';
      return { binding, visibility: COMPUTE_STAGE, buffer: { type } };
    });
    const layout = device.createBindGroupLayout({ label, entries });
    const code = shaderSource(stage, variant, shape, device.features.has('subgroups'));
    const descriptor = {
      label,
      layout: device.createPipelineLayout({ label, bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ label, code }), entryPoint: 'main' },
    };
    return [descriptor, { label, layout, bindings, tilesPerWorkgroup: SHAPES[shape].workgroup / SHAPES[shape].lanes }];
  }
}

function keyOf(stage: Stage, { topology, input, planes, lens, clipSpace, cull }: Variant): string {
  if (stage === 'scan' || stage === 'clear') return stage;
  // Only the mask culls.
  return `${stage} ${topology.corners} ${topology.step} ${input} ${planes} ${lens} ${clipSpace} ${stage === 'mask' && cull}`;
}
