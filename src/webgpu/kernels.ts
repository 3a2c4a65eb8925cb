import { ClipspaceError, messageOf } from '../core/errors.js';
import { type BindingName, layoutEntries } from './bindings.js';
import { unlessLost } from './loss.js';
import { scoped } from './scopes.js';
import {
  type GpuOperation,
  type Platform,
  SHAPES,
  type Shader,
  type Stage,
  shaderOf,
  type Variant,
} from './shaders.js';

export interface Kernel {
  label: string;
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
  bindings: readonly BindingName[];
  over: Stage['over'];
  tilesPerWorkgroup: number;
}

/** An operation, compiled for one variant. */
export interface Program {
  variant: Variant;
  kernels: readonly Kernel[];
  scratchWords: number;
  windowTiles: number;
  /** For each element. */
  pieces: number;
}

/** A kernel that this device's compiler will not take, or that it runs wrongly. A plainer one may do. */
export class Refusal extends Error {}

/** A device's pipelines, each compiled when it is first needed. Compiling does not hold up the device's queue. */
export class Kernels {
  private readonly device: GPUDevice;
  /** By their code, which several variants may share. */
  private readonly compiled = new Map<string, Promise<Kernel>>();

  constructor(device: GPUDevice) {
    this.device = device;
  }

  async compile(
    { stages, scratchWords, windowTiles = Infinity, mostPieces }: GpuOperation,
    platform: Platform,
    variant: Variant,
  ): Promise<Program> {
    // A stage may come more than once.
    const each = new Map([...new Set(stages)].map((stage) => [stage, this.kernelOf(stage, platform, variant)]));
    const kernels = await Promise.all(stages.map((stage) => each.get(stage) as Promise<Kernel>));
    return { variant, kernels, scratchWords, windowTiles, pieces: mostPieces?.(variant) ?? 0 };
  }

  private kernelOf(stage: Stage, platform: Platform, variant: Variant): Promise<Kernel> {
    const shader = shaderOf(stage, platform, variant);
    let kernel = this.compiled.get(shader.code);
    if (!kernel) {
      kernel = this.build(stage, platform, shader);
      this.compiled.set(shader.code, kernel);
      kernel.catch(() => this.compiled.delete(shader.code));
    }
    return kernel;
  }

  private async build({ name, over }: Stage, { shape }: Platform, { code, bindings }: Shader): Promise<Kernel> {
    const { device } = this;
    const label = `clipspace ${name}`;
    try {
      const { layout, descriptor } = await scoped(device, () => {
        const layout = device.createBindGroupLayout({ label, entries: layoutEntries(bindings) });
        const compute = { module: device.createShaderModule({ label, code }), entryPoint: 'main' };
        const pipelineLayout = device.createPipelineLayout({ label, bindGroupLayouts: [layout] });
        return { layout, descriptor: { label, compute, layout: pipelineLayout } };
      });
      const pipeline = await unlessLost(device, device.createComputePipelineAsync(descriptor));
      const { workgroup, lanes } = SHAPES[shape];
      return { label, layout, bindings, over, tilesPerWorkgroup: workgroup / lanes, pipeline };
    } catch (cause) {
      if (cause instanceof ClipspaceError && cause.code !== 'internal') throw cause;
      throw new Refusal(`${label} did not compile: ${messageOf(cause)}`, { cause });
    }
  }
}
