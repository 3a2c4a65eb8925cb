import { isStream } from '../core/backend.js';
import { encodingOf } from '../core/runs.js';
import type { Cull, Space } from '../core/types.js';
import { BATCH, type Batch, batchesOf, type GpuJob, Stager } from './batches.js';
import { Slab, Usage } from './buffers.js';
import type { Kernels } from './kernels.js';
import type { Profiler } from './profile.js';
import type { Stage, Variant } from './shaders.js';
import { Slot } from './slot.js';

/** One batch can be uploaded and one read back while a third computes. */
const SLOTS = 3;

export interface Plan {
  stages: readonly Stage[];
  space: Space;
  cull?: Cull;
  /** Whether elements that cannot be seen may be left out. */
  culling: boolean;
  /** What an element costs, beside a plain point. */
  cost?: number;
}

/** One batch on its way through a slot. */
export interface Flight {
  slot: Slot;
  batch: Batch;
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
  readonly image: Slab[];
  private readonly kernels: Kernels;
  private stager = new Stager();

  constructor(kernels: Kernels, profiler: Profiler | undefined) {
    this.kernels = kernels;
    this.slots = Array.from({ length: profiler ? 1 : SLOTS }, () => new Slot(kernels, profiler));
    const usage = Usage.STORAGE | Usage.COPY_SRC;
    this.image = ['keys', 'sources', 'depth', 'w'].map((name) => new Slab(kernels.device, `image ${name}`, usage));
  }

  get slabs(): Slab[] {
    return [...this.slots.flatMap((slot) => slot.slabs), ...this.image];
  }

  /** Calls `fly` for each batch, as slots come free. It settles only when nothing is in flight. */
  async run(job: GpuJob, plan: Plan, fly: (flight: Flight) => Promise<void>): Promise<void> {
    const { source, views, topology, call } = job;
    const variant: Variant = {
      topology,
      input: isStream(source) || source.encoding === 'absolute' ? 'packed' : 'grid',
      planes: views.some((view) => view.planes.length > 0),
      lens: views.some((view) => view.lens),
      clipSpace: plan.space === 'clip',
      cull: plan.cull ?? 'none',
    };
    await this.kernels.prepare(plan.stages, variant);

    const flights: Promise<void>[] = [];
    try {
      for (const batch of batchesOf(job, plan.culling, this.batchSize / (plan.cost ?? 1))) {
        await flights[flights.length - this.slots.length];
        call.check();
        const slot = this.slots[flights.length % this.slots.length];
        const before = flights[flights.length - 1];
        const load = (): number => {
          const { buffer, spans } = this.stager.stage(this.kernels.device, job, batch, slot.input);
          return slot.pass.load(variant, { vertices: { buffer } }, spans, encodingOf(source), plan.space);
        };
        const flight = fly({ slot, batch, load, before }).then(async () => {
          await before;
          call.done += batch.progress;
          call.report();
        });
        // It is awaited later; until then its failure must not count as unhandled.
        flight.catch(() => {});
        flights.push(flight);
      }
      for (const flight of flights) await flight;
    } finally {
      await Promise.allSettled(flights);
    }
  }

  /** Frees every buffer. They come back as calls need them. */
  release(): void {
    for (const slab of this.slabs) slab.destroy();
    for (const slot of this.slots) slot.damaged = false;
    this.stager = new Stager();
  }
}
