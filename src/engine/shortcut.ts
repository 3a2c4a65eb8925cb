// A GPU answers no sooner than one round trip. A call on an array that the CPU would finish in less never leaves it.
import { type AnyJob, type Backend, costOf, isStream } from '../core/backend.js';
import { imageSize } from '../core/image.js';
import { OPERATIONS, type OperationName } from '../core/operations.js';

/** Milliseconds for a vertex or a pixel, until this machine's own calls have been timed. */
const FIRST_GUESS = 5e-6;
/** Less work than this is lost in the clock's steps. */
const TIMED_WORK = 2 ** 15;

function workOf(job: AnyJob): number {
  const { operation, topology, views, call } = job;
  const images = OPERATIONS[operation].gives === 'image' ? views.map(imageSize) : [];
  return images.reduce((sum, [width, height]) => sum + width * height, call.total * topology.step * costOf(job));
}

export class Shortcut {
  private readonly start: () => Promise<Backend>;
  private cpu: Promise<Backend | undefined> | undefined;
  private readonly rates: Partial<Record<OperationName, number>> = {};

  constructor(start: () => Promise<Backend>) {
    this.start = start;
  }

  /** Runs the job on `gpu`, or on the CPU if that is sure to be sooner. */
  async run(gpu: Backend, job: AnyJob, work: (backend: Backend) => Promise<void>): Promise<void> {
    if (!gpu.roundTrip || !isStream(job.source)) return work(gpu);
    const amount = workOf(job);
    const rate = this.rates[job.operation] ?? FIRST_GUESS;
    const small = amount * rate < (await gpu.roundTrip(job.call));
    if (small) this.cpu ??= this.start().catch(() => undefined);
    const cpu = small ? await this.cpu : undefined;
    job.call.check();
    if (!cpu) return work(gpu);
    const start = performance.now();
    await work(cpu);
    if (amount >= TIMED_WORK) this.rates[job.operation] = (rate + (performance.now() - start) / amount) / 2;
  }

  destroy(): void {
    void this.cpu?.then((cpu) => cpu?.destroy());
  }
}
