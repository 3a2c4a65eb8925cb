import type { Backend } from '../core/backend.js';
import type { Call } from '../core/call.js';
import type { Stream } from '../core/geometry.js';
import type { Raster } from '../core/image.js';
import { OPERATIONS } from '../core/operations.js';
import { Output } from '../core/output.js';
import { type Paged, type Pager, storePages } from '../core/pages.js';
import { BATCH, type GpuJob } from './batches.js';
import { bindingLimit, Usage } from './buffers.js';
import { isSoftware, nameOf, shapeFor } from './device.js';
import { readEvery } from './every.js';
import { readImage } from './image.js';
import { Kernels } from './kernels.js';
import { explain, isLost, unlessLost } from './loss.js';
import { type Profile, Profiler } from './profile.js';
import { Runner } from './runner.js';
import { scoped } from './scopes.js';
import type { Shape } from './shaders.js';
import { readVisible } from './visible.js';

/** For benchmarks and tests; not part of the public API. */
export interface Tuning {
  shape?: Shape;
  profile?: Profile;
}

/** How each kind of result is computed and brought back. */
const READERS = { every: readEvery, visible: readVisible, image: readImage };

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
    const kernels = new Kernels(device, {
      shape: shape ?? shapeFor(info),
      subgroups: device.features.has('subgroups'),
    });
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

  run(job: GpuJob, target: Output | Raster): Promise<void> {
    const read = READERS[OPERATIONS[job.operation].gives];
    return this.guard(job.call, target instanceof Output ? target : undefined, () =>
      read(this.runner, job, target as never),
    );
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
          const sizes = [
            ...runner.growables.map((growable) => growable.bytes),
            ...[...this.pages].map((page) => page.size),
          ];
          this.profile.deviceBytes = sizes.reduce((a, b) => a + b, 0);
        }
      }
    }
  }
}
