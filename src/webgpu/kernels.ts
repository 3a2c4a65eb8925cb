import { ClipspaceError, messageOf } from '../core/errors.js';
import { type BindingName, layoutEntries } from './bindings.js';
import { unlessLost } from './loss.js';
import { scoped } from './scopes.js';
import { type Platform, SHAPES, type Shader, type Stage, shaderOf, type Variant } from './shaders.js';

export interface Kernel {
  label: string;
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
  bindings: readonly BindingName[];
  /** Infinity where one workgroup does it all. */
  tilesPerWorkgroup: number;
}

/** A device's pipelines, each compiled when it is first needed. */
export class Kernels {
  readonly device: GPUDevice;
  readonly platform: Platform;
  /** By operation and variant, which is quick to look up; and by code, which several of those may share. */
  private readonly programs = new Map<readonly Stage[], Map<string, Kernel[]>>();
  private readonly compiled = new Map<string, Promise<Kernel>>();

  constructor(device: GPUDevice, platform: Platform) {
    this.device = device;
    this.platform = platform;
  }

  /** A kernel for each stage. Compiling does not hold up the device's queue. */
  async prepare(stages: readonly Stage[], variant: Variant): Promise<Kernel[]> {
    const variants = this.programs.get(stages) ?? new Map<string, Kernel[]>();
    const key = JSON.stringify(variant);
    const kernels = variants.get(key) ?? (await Promise.all(stages.map((stage) => this.kernelOf(stage, variant))));
    this.programs.set(stages, variants.set(key, kernels));
    return kernels;
  }

  private kernelOf(stage: Stage, variant: Variant): Promise<Kernel> {
    const shader = shaderOf(stage, this.platform, variant);
    let kernel = this.compiled.get(shader.code);
    if (!kernel) {
      kernel = this.compile(stage, shader);
      this.compiled.set(shader.code, kernel);
      kernel.catch(() => this.compiled.delete(shader.code));
    }
    return kernel;
  }

  private async compile({ name, single }: Stage, { code, bindings }: Shader): Promise<Kernel> {
    const { device } = this;
    const label = `clipspace ${name}`;
    const { layout, descriptor } = await scoped(device, () => {
      const layout = device.createBindGroupLayout({ label, entries: layoutEntries(bindings) });
      const compute = { module: device.createShaderModule({ label, code }), entryPoint: 'main' };
      return {
        layout,
        descriptor: { label, compute, layout: device.createPipelineLayout({ label, bindGroupLayouts: [layout] }) },
      };
    });
    const compiling = device.createComputePipelineAsync(descriptor).catch((cause: unknown) => {
      throw new ClipspaceError('internal', `${label} did not compile: ${messageOf(cause)}`, { cause });
    });
    const { workgroup, lanes } = SHAPES[this.platform.shape];
    const tilesPerWorkgroup = single ? Infinity : workgroup / lanes;
    return { label, layout, bindings, tilesPerWorkgroup, pipeline: await unlessLost(device, compiling) };
  }
}
