import type { Backend } from '../core/backend.js';
import type { Call } from '../core/call.js';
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
import { explain, isLost, unlessLost } from './loss.js';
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
/** Of an upload. Pages shrink with batches. */
const PAGE_BYTES = 2 ** 27;

export class WebGpuBackend implements Backend<Paged<GPUBuffer>> {
  readonly name = 'webgpu';
  readonly description: string;
  private readonly device: GPUDevice;
  private readonly owned: boolean;
  private readonly runner: Runner;
  private readonly profile: Profile | undefined;
  private readonly pages = new Set<GPUBuffer>();

  /** An `owned` device is destroyed with the back end. */
  constructor(device: GPUDevice, owned: boolean, { shape, profile }: Tuning) {
    const info = device.adapterInfo;
    const kernels = new Kernels(device, shape ?? shapeFor(info));
    this.description = `WebGPU on ${nameOf(info)}${isSoftware(info) ? ', a software adapter' : ''}`;
    this.device = device;
    this.owned = owned;
    this.profile = profile;
    this.runner = new Runner(kernels, profile && new Profiler(device, profile));
  }

  get lost(): boolean {
    return isLost(this.device);
  }

  store(stream: Stream, call: Call): Promise<Paged<GPUBuffer>> {
    const { device, pages, runner } = this;
    const pager: Pager<GPUBuffer> = {
      get pageBytes(): number {
        return Math.min(bindingLimit(device), (PAGE_BYTES * runner.batchSize) / BATCH);
      },
      async create(size) {
        const usage = Usage.STORAGE | Usage.COPY_DST;
        let page!: GPUBuffer;
        await scoped(device, () => {
          page = device.createBuffer({ label: 'clipspace upload', size, usage });
        }).catch((error: unknown) => {
          page?.destroy();
          throw error;
        });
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
      await unlessLost(device, device.queue.onSubmittedWorkDone()).catch((error: unknown) => {
        stored.release();
        throw error;
      });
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
    const { runner } = this;
    const { done } = call;
    for (runner.batchSize = BATCH; ; runner.batchSize /= 4) {
      try {
        return await work();
      } catch (cause) {
        // A call that was only aborted leaves its buffers to the next.
        if (!call.stopped || runner.slots.some((slot) => slot.damaged)) runner.release();
        call.check();
        const error = await explain(this.device, cause);
        // Smaller batches make the result no smaller.
        if (error.code !== 'out-of-memory' || output?.refused || runner.batchSize <= SMALLEST_BATCH) throw error;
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
}
