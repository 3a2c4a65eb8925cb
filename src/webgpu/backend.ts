import type { Backend } from '../core/backend.js';
import type { Call } from '../core/call.js';
import { ClipspaceError, messageOf } from '../core/errors.js';
import type { Stream } from '../core/geometry.js';
import type { Raster } from '../core/image.js';
import type { Output } from '../core/output.js';
import { type Paged, type Pager, storePages } from '../core/pages.js';
import type { Cull, Space } from '../core/types.js';
import { BATCH, type GpuJob } from './batches.js';
import { bindingLimit, Usage } from './buffers.js';
import { compact } from './compact.js';
import { isSoftware, nameOf, shapeFor } from './device.js';
import { Kernels } from './kernels.js';
import { type Profile, Profiler } from './profile.js';
import { rasterize } from './rasterize.js';
import { Runner } from './runner.js';
import { scoped } from './scopes.js';
import type { Shape } from './shaders.js';
import { transform } from './transform.js';

/** For benchmarks and tests; not part of the public API. */
export interface Tuning {
  shape?: Shape;
  profile?: Profile;
}

const SMALLEST_BATCH = 2 ** 12;
/** How long a failure waits to be explained by the loss of the device, in milliseconds. */
const LOSS_DELAY = 200;

export class WebGpuBackend implements Backend<Paged<GPUBuffer>> {
  readonly name = 'webgpu';
  readonly description: string;
  private readonly device: GPUDevice;
  private readonly owned: boolean;
  private readonly runner: Runner;
  private readonly profile: Profile | undefined;
  private readonly pages = new Set<GPUBuffer>();
  /** Apart from the back end, so that the caller's device does not keep a destroyed engine alive. */
  private readonly state: { loss?: string } = {};

  /** An `owned` device is destroyed with the back end. */
  constructor(device: GPUDevice, owned: boolean, { shape, profile }: Tuning) {
    const info = device.adapterInfo;
    const kernels = new Kernels(device, shape ?? shapeFor(info));
    this.description = `WebGPU on ${nameOf(info)}${isSoftware(info) ? ', a software adapter' : ''}`;
    this.device = device;
    this.owned = owned;
    this.profile = profile;
    this.runner = new Runner(kernels, profile && new Profiler(device, profile));
    watch(device, this.state);
  }

  get lost(): boolean {
    return this.state.loss !== undefined;
  }

  store(stream: Stream, call: Call): Promise<Paged<GPUBuffer>> {
    const { device, pages } = this;
    const pager: Pager<GPUBuffer> = {
      pageBytes: Math.min(bindingLimit(device), 2 ** 27),
      async create(size) {
        const usage = Usage.STORAGE | Usage.COPY_DST;
        const page = await scoped(device, () => device.createBuffer({ label: 'clipspace upload', size, usage }));
        pages.add(page);
        return page;
      },
      write: (page, at, words) =>
        scoped(device, () => {
          device.queue.writeBuffer(page, at, words);
          // Lets the implementation reuse its staging memory.
          device.queue.submit([]);
        }),
      release(page) {
        pages.delete(page);
        page.destroy();
      },
    };
    return this.guard(call, undefined, async () => {
      const stored = await storePages(stream, pager, call);
      await device.queue.onSubmittedWorkDone();
      return stored;
    });
  }

  transform(job: GpuJob, space: Space, output: Output): Promise<void> {
    return this.guard(job.call, output, () => transform(this.runner, job, space, output));
  }

  project(job: GpuJob, output: Output): Promise<void> {
    return this.clip(job, 'none', output);
  }

  clip(job: GpuJob, cull: Cull, output: Output): Promise<void> {
    return this.guard(job.call, output, () => compact(this.runner, job, cull, output));
  }

  rasterize(job: GpuJob, raster: Raster): Promise<void> {
    return this.guard(job.call, undefined, () => rasterize(this.runner, job, raster));
  }

  destroy(): void {
    this.runner.release();
    for (const page of this.pages) page.destroy();
    this.pages.clear();
    if (this.owned) this.device.destroy();
  }

  /** Names the true cause of a failure, and after a failed allocation tries again with smaller batches. */
  private async guard<T>(call: Call, output: Output | undefined, work: () => Promise<T>): Promise<T> {
    const { runner, state } = this;
    const { done } = call;
    for (runner.batchSize = BATCH; ; runner.batchSize /= 4) {
      try {
        const result = await work();
        if (this.lost) throw new Error('the device was lost');
        return result;
      } catch (cause) {
        call.check();
        // Any buffer may be invalid now.
        runner.release();
        const code = cause instanceof ClipspaceError ? cause.code : undefined;
        if (code === 'device-lost') state.loss ??= messageOf(cause);
        if (code !== 'out-of-memory') await this.awaitLoss();
        if (this.lost) throw new ClipspaceError('device-lost', `the GPU device was lost: ${state.loss}`, { cause });
        if (code !== 'out-of-memory' || runner.batchSize <= SMALLEST_BATCH) throw cause;
        call.done = done;
        output?.clear();
      } finally {
        if (this.profile) {
          const sizes = [...runner.slabs.map((slab) => slab.bytes), ...[...this.pages].map((page) => page.size)];
          this.profile.deviceBytes = sizes.reduce((a, b) => a + b, 0);
        }
      }
    }
  }

  /** A lost device raises no errors, and a mapping may fail before `lost` resolves. */
  private async awaitLoss(): Promise<void> {
    for (let waited = 0; waited < LOSS_DELAY && !this.lost; waited += 10) {
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
  }
}

function watch(device: GPUDevice, state: { loss?: string }): void {
  device.lost.then(({ message, reason }) => {
    state.loss ??= message || reason;
  });
}
