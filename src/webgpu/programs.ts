// Chooses, for each operation, the fastest kernels that a device both compiles and runs rightly.
import { ClipspaceError } from '../core/errors.js';
import { shapeFor } from './device.js';
import { Kernels, type Program, Refusal } from './kernels.js';
import { explain } from './loss.js';
import { probe } from './probe.js';
import type { GpuOperation, Platform, Shape, Variant } from './shaders.js';

/** A device's engines and recorders share their pipelines, and what is known of it. */
const shared = /* @__PURE__ */ new WeakMap<GPUDevice, Partial<Record<Shape, Programs>>>();

function titleOf({ shape, subgroups }: Platform): string {
  return shape === 'software' ? 'the software shape' : `the hardware shape with ${subgroups ? 'ballots' : 'atomics'}`;
}

export class Programs {
  /** Why a faster platform was passed over, in words. */
  readonly notes = new Set<string>();
  private readonly device: GPUDevice;
  private readonly kernels: Kernels;
  /** From the fastest to the plainest. */
  private readonly platforms: Platform[];
  private readonly verdicts = new Map<Platform, Promise<Refusal | undefined>>();
  private readonly ready = new Map<GpuOperation, Map<string, Program>>();

  private constructor(device: GPUDevice, shape: Shape) {
    this.device = device;
    this.kernels = new Kernels(device);
    this.platforms = [{ shape: 'hardware', subgroups: false }];
    if (device.features.has('subgroups')) this.platforms.unshift({ shape: 'hardware', subgroups: true });
    if (shape === 'software') this.platforms.unshift({ shape, subgroups: false });
  }

  static of(device: GPUDevice, shape = shapeFor(device.adapterInfo)): Programs {
    const programs = shared.get(device)?.[shape] ?? new Programs(device, shape);
    shared.set(device, { ...shared.get(device), [shape]: programs });
    return programs;
  }

  /** Rejects with `'unavailable'` if no platform will do. The next call tries the compiler again. */
  async get(operation: GpuOperation, variant: Variant): Promise<Program> {
    const variants = this.ready.get(operation) ?? new Map<string, Program>();
    const key = JSON.stringify(variant);
    const program = variants.get(key) ?? (await this.find((variant.lens && operation.bent) || operation, variant));
    this.ready.set(operation, variants.set(key, program));
    return program;
  }

  private async find(operation: GpuOperation, variant: Variant): Promise<Program> {
    const refusals: string[] = [];
    let cause: unknown;
    for (const platform of this.platforms) {
      // The check runs while the call's own kernels compile, and for `project` on the same pipelines.
      const compiling = this.kernels.compile(operation, platform, variant);
      compiling.catch(() => {});
      try {
        const wrong = await this.verdictOn(platform);
        if (wrong) throw wrong;
        const program = await compiling;
        for (const refusal of refusals) this.notes.add(refusal);
        return program;
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        refusals.push(`in ${titleOf(platform)}, ${error.message}`);
        cause = error;
      }
    }
    // A device that is being lost refuses everything.
    const explained = await explain(this.device, cause);
    if (explained.code === 'device-lost') throw explained;
    throw new ClipspaceError('unavailable', `this WebGPU cannot run the kernels: ${refusals.join('; ')}`, { cause });
  }

  /** A wrong answer stands for good. Any other failure of the check is tried again. */
  private verdictOn(platform: Platform): Promise<Refusal | undefined> {
    const verdict = this.verdicts.get(platform) ?? probe(this.device, this.kernels, platform);
    this.verdicts.set(platform, verdict);
    verdict.catch(() => this.verdicts.delete(platform));
    return verdict;
  }
}
