import { type Backend, isStream } from '../core/backend.js';
import type { Call } from '../core/call.js';
import { isPacked, type Stream } from '../core/geometry.js';
import type { Raster } from '../core/image.js';
import { OPERATIONS } from '../core/operations.js';
import { Output } from '../core/output.js';
import type { Packer } from '../core/packer.js';
import { type Order, type Paged, type Pager, storePages } from '../core/pages.js';
import { BATCH, type GpuJob } from './batches.js';
import { isSoftware, nameOf } from './device.js';
import { readEvery } from './every.js';
import { readImage } from './image.js';
import { explain, isLost } from './loss.js';
import { gpuPager } from './pager.js';
import { type Profile, Profiler } from './profile.js';
import { Programs } from './programs.js';
import type { Submission } from './round-trips.js';
import { Runner } from './runner.js';
import type { Shape } from './shaders.js';
import { readVisible } from './visible.js';

/** For benchmarks and tests; not part of the public API. */
export interface GpuTuning {
  shape?: Shape;
  profile?: Profile;
}

/** How each kind of result is computed and brought back. */
const READERS = { every: readEvery, visible: readVisible, image: readImage };

/** Numbers that repay loading the SIMD packer. */
const WORTH_SIMD = 3 * 2 ** 15;
const SMALLEST_BATCH = 2 ** 12;
/** Empty round trips that are timed. The quickest counts, since the first also wakes the device. */
const TIMED_TRIPS = 3;

export class WebGpuBackend implements Backend<Paged<GPUBuffer>> {
  readonly name = 'webgpu';
  private readonly device: GPUDevice;
  private readonly owned: boolean;
  private readonly programs: Programs;
  private readonly runner: Runner;
  private readonly profile: Profile | undefined;
  private readonly pages = new Set<GPUBuffer>();
  private loadPacker: (() => Promise<Packer>) | undefined;
  private latency: number | undefined;

  /** An `owned` device is destroyed with the back end. */
  constructor(device: GPUDevice, owned: boolean, loadPacker: () => Promise<Packer>, { shape, profile }: GpuTuning) {
    this.device = device;
    this.owned = owned;
    this.loadPacker = loadPacker;
    this.profile = profile;
    this.programs = Programs.of(device, shape);
    this.runner = new Runner(device, this.programs, profile && new Profiler(device, profile));
  }

  get description(): string {
    const info = this.device.adapterInfo;
    const notes = [...this.programs.notes].join('; ');
    const plainer = notes && ` (on plainer kernels, since ${notes})`;
    return `WebGPU on ${nameOf(info)}${isSoftware(info) ? ', a software adapter' : ''}${plainer}`;
  }

  get lost(): boolean {
    return isLost(this.device);
  }

  get pager(): Pager<GPUBuffer> {
    return gpuPager(this.device, this.runner, this.pages);
  }

  store(stream: Stream, order: Order, call: Call): Promise<Paged<GPUBuffer>> {
    return this.guard(call, undefined, async () => {
      return storePages(stream, order, await this.packer(3 * stream.length), this.pager, call);
    });
  }

  async roundTrip(call: Call): Promise<number> {
    // Whoever hands an engine a software device means it to be used.
    if (this.latency === undefined && isSoftware(this.device.adapterInfo)) this.latency = 0;
    const { pass, trips } = this.runner;
    const empty: Submission = { prepare: (stamp) => pass.configure({ stamp }), compute: () => [], receive() {} };
    this.latency ??= await this.guard(call, undefined, async () => {
      let least = Infinity;
      for (let i = 0; i < TIMED_TRIPS; i++) {
        const start = performance.now();
        await trips.run([empty], 1);
        least = Math.min(least, performance.now() - start);
      }
      return least;
    });
    return this.latency;
  }

  async run(job: GpuJob, target: Output | Raster): Promise<void> {
    if (isStream(job.source) && !isPacked(job.source)) await this.packer(3 * job.source.length);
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

  /** Where WebAssembly cannot start, the plain packer stays. */
  async packer(size: number): Promise<Packer> {
    const { loadPacker, runner } = this;
    if (loadPacker && size >= WORTH_SIMD) {
      this.loadPacker = undefined;
      runner.packer = await loadPacker().catch(() => runner.packer);
    }
    return runner.packer;
  }

  /** Names the true cause of a failure, and after a failed allocation tries again with smaller batches. */
  private async guard<T>(call: Call, output: Output | undefined, work: () => Promise<T>): Promise<T> {
    const { runner } = this;
    const { done } = call;
    const rewind = output?.mark();
    for (runner.batchSize = BATCH; ; runner.batchSize /= 4) {
      try {
        return await work();
      } catch (cause) {
        // A call that was only aborted leaves its buffers to the next.
        if (!call.stopped || runner.trips.damaged) runner.release();
        call.check();
        const error = await explain(this.device, cause);
        // Smaller batches make the result no smaller.
        if (error.code !== 'out-of-memory' || output?.refused || runner.batchSize <= SMALLEST_BATCH) throw error;
        call.done = done;
        rewind?.();
      } finally {
        if (this.profile)
          this.profile.deviceBytes = [...this.pages].reduce((sum, { size }) => sum + size, runner.bytes);
      }
    }
  }
}
