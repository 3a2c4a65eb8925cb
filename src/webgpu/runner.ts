import { costOf, isStream } from '../core/backend.js';
import { encodingOf } from '../core/runs.js';
import { BATCH, type Batch, batchesOf, type GpuJob, Stager } from './batches.js';
import { GrowableBuffer, Usage } from './buffers.js';
import type { Kernel, Kernels } from './kernels.js';
import { STAGES } from './operations/index.js';
import type { Profiler } from './profile.js';
import type { Variant } from './shaders.js';
import { Slot } from './slot.js';

/** One batch can be uploaded and one read back while a third computes. */
const SLOTS = 3;

/** The buffers of a depth image. */
export const PLANES = ['keys', 'sources', 'depth', 'w'] as const;

/** One batch on its way through a slot. */
export interface PendingBatch {
  slot: Slot;
  batch: Batch;
  /** One for each of the operation's stages. */
  kernels: Kernel[];
  /** Uploads the batch and loads the slot's pass with it. Gives the rows that a transform of it writes. */
  load(): number;
  /** Resolves when every earlier batch is delivered. */
  before: Promise<void> | undefined;
}

/** Runs jobs in batches, over buffers that it keeps from call to call. */
export class Runner {
  /** Vertices in a batch. It shrinks when memory runs out. */
  batchSize = BATCH;
  readonly slots: Slot[];
  /** The planes of a depth image. */
  readonly image: GrowableBuffer[];
  private readonly kernels: Kernels;
  private stager = new Stager();

  constructor(kernels: Kernels, profiler: Profiler | undefined) {
    this.kernels = kernels;
    this.slots = Array.from({ length: profiler ? 1 : SLOTS }, () => new Slot(kernels, profiler));
    const usage = Usage.STORAGE | Usage.COPY_SRC;
    this.image = PLANES.map((name) => new GrowableBuffer(kernels.device, `image ${name}`, usage));
  }

  get growables(): GrowableBuffer[] {
    return [...this.slots.flatMap((slot) => slot.growables), ...this.image];
  }

  /** Calls `submit` for each batch, as slots come free. It settles only when nothing is in flight. */
  async run(job: GpuJob, submit: (work: PendingBatch) => Promise<void>): Promise<void> {
    const { source, views, topology, settings, call } = job;
    const variant: Variant = {
      topology,
      input: isStream(source) || source.encoding === 'absolute' ? 'packed' : 'grid',
      planes: views.some((view) => view.planes.length > 0),
      lens: views.some((view) => view.lens),
      clipSpace: settings.space === 'clip',
      cull: settings.cull,
    };
    const kernels = await this.kernels.prepare(STAGES[job.operation], variant);

    const pending: Promise<void>[] = [];
    try {
      for (const batch of batchesOf(job, this.batchSize / costOf(job))) {
        await pending[pending.length - this.slots.length];
        call.check();
        const slot = this.slots[pending.length % this.slots.length];
        const before = pending[pending.length - 1];
        const load = (): number => {
          const { buffer, spans } = this.stager.stage(this.kernels.device, job, batch, slot.input);
          return slot.pass.load(variant, { vertices: { buffer } }, spans, encodingOf(source), settings.space);
        };
        const work = submit({ slot, batch, kernels, load, before }).then(async () => {
          await before;
          call.done += batch.progress;
          call.report();
        });
        // It is awaited later; until then its failure must not count as unhandled.
        work.catch(() => {});
        pending.push(work);
      }
      for (const work of pending) await work;
    } finally {
      await Promise.allSettled(pending);
    }
  }

  /** Frees every buffer. They come back as calls need them. */
  release(): void {
    for (const growable of this.growables) growable.destroy();
    for (const slot of this.slots) slot.damaged = false;
    this.stager = new Stager();
  }
}
