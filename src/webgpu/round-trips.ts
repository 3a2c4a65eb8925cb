import { GrowableBuffer, Usage } from './buffers.js';
import { declareLost } from './loss.js';
import { onQueue } from './polling.js';
import type { Profiler } from './profile.js';
import { scoped } from './scopes.js';

/** Bytes of a buffer to read back. Both numbers are multiples of 4. */
export interface Region {
  buffer: GPUBuffer;
  offset: number;
  bytes: number;
}

export interface Submission {
  /** Writes input and parameters, which must carry `stamp`. */
  prepare(stamp: number): void;
  /** Records dispatches, and names what to read back. */
  compute(encoder: GPUComputePassEncoder): Region[];
  /** Gets the regions' bytes, which last until it returns. */
  receive(mapped: ArrayBuffer, offsets: number[]): void;
  /** Awaited after `receive`, and before any later submission is received. */
  finish?(): void | Promise<void>;
}

/** A submission that was sent. `arrived` settles when its read-back is mapped, or cannot be. */
interface Trip {
  submission: Submission;
  stamp: number;
  offsets: number[];
  bytes: number;
  readback?: GrowableBuffer;
  mapping?: GPUBuffer;
  arrived: Promise<void>;
}

type Step = (encoder: GPUCommandEncoder) => void;

/** The stamp, padded to where a mapping may start. */
const HEAD = 8;

/**
 * Sends work to the device and brings results back, with several trips under way. The queue runs them in order, so
 * they share every buffer but the one that is mapped.
 */
export class RoundTrips {
  /** Whether a submission failed, which may have left any buffer that it made invalid. */
  damaged = false;
  readonly readbacks: GrowableBuffer[] = [];
  private readonly busy = new Set<GrowableBuffer>();
  private readonly device: GPUDevice;
  private readonly stamped: GrowableBuffer;
  private readonly profiler: Profiler | undefined;
  private stamp = 0;

  /** `stamped` is the buffer at whose start each submission writes its stamp. */
  constructor(device: GPUDevice, stamped: GrowableBuffer, profiler?: Profiler) {
    this.device = device;
    this.stamped = stamped;
    this.profiler = profiler;
  }

  /** Keeps up to `depth` trips under way, and receives them in order. It settles only when none is left. */
  async run(submissions: Iterable<Submission>, depth: number, check?: () => void): Promise<void> {
    const trips: Trip[] = [];
    const receiveFirst = async (): Promise<void> => {
      await trips[0].arrived;
      check?.();
      const [trip] = trips.splice(0, 1);
      this.receive(trip);
      await trip.submission.finish?.();
    };
    try {
      for (const submission of submissions) {
        check?.();
        trips.push(this.send(submission));
        if (trips.length >= (this.profiler ? 1 : depth)) await receiveFirst();
      }
      while (trips.length > 0) await receiveFirst();
    } finally {
      if (trips.length > 0) await Promise.allSettled(trips.map(({ arrived }) => arrived));
      for (const trip of trips) this.close(trip);
    }
  }

  destroy(): void {
    for (const readback of this.readbacks.splice(0)) readback.destroy();
    this.damaged = false;
  }

  /** Unless it is being profiled, the work is submitted before this returns. */
  private send(submission: Submission): Trip {
    const { device, profiler } = this;
    this.stamp = (this.stamp % 0x7fffffff) + 1;
    const trip = { submission, stamp: this.stamp, offsets: [], bytes: HEAD } as unknown as Trip;
    let regions: Region[] = [];
    const write: Step = () => submission.prepare(trip.stamp);
    const run: Step = (encoder) => {
      const pass = encoder.beginComputePass({ label: 'clipspace', timestampWrites: profiler?.timestampWrites });
      regions = submission.compute(pass);
      pass.end();
    };
    const copy: Step = (encoder) => {
      const bytes = regions.reduce((sum, region) => sum + region.bytes, HEAD);
      trip.readback = this.takeReadback(bytes);
      trip.mapping = trip.readback.reserve(bytes);
      for (const region of regions) {
        encoder.copyBufferToBuffer(region.buffer, region.offset, trip.mapping, trip.bytes, region.bytes);
        trip.offsets.push(trip.bytes);
        trip.bytes += region.bytes;
      }
      encoder.copyBufferToBuffer(this.stamped.reserve(), 0, trip.mapping, 0, 4);
    };
    const read = async (...steps: Step[]): Promise<void> => {
      let mapped: Promise<unknown> | undefined;
      const checked = scoped(device, () => {
        this.submit(...steps);
        mapped = onQueue(device, (trip.mapping as GPUBuffer).mapAsync(Usage.MAP_READ, 0, trip.bytes));
      });
      for (const step of await Promise.allSettled([checked, mapped])) if (step.status === 'rejected') throw step.reason;
    };
    const profiled = async (clock: Profiler): Promise<void> => {
      await clock.time('uploadMs', () => scoped(device, () => this.submit(write)));
      await scoped(device, () => this.submit(run));
      await clock.addKernels();
      await clock.time('readMs', () => read(copy));
    };
    trip.arrived = profiler ? profiled(profiler) : read(write, run, copy);
    // It is awaited later; until then its failure must not count as unhandled.
    trip.arrived.catch(() => {
      this.damaged = true;
    });
    return trip;
  }

  private receive(trip: Trip): void {
    const start = this.profiler && performance.now();
    try {
      const mapped = (trip.mapping as GPUBuffer).getMappedRange(0, trip.bytes);
      // A device that dies can leave a buffer mappable, with zeros or an earlier result in it.
      if (new Uint32Array(mapped, 0, 1)[0] !== trip.stamp) {
        throw declareLost(this.device, 'it did not run the work that it was given');
      }
      trip.submission.receive(mapped, trip.offsets);
    } finally {
      this.close(trip);
      if (this.profiler) this.profiler.profile.readMs += performance.now() - (start as number);
    }
  }

  private close({ readback, mapping }: Trip): void {
    if (mapping?.mapState === 'mapped') mapping.unmap();
    if (readback) this.busy.delete(readback);
  }

  /** The smallest idle buffer that is large enough; else the largest, to grow; else a new one. */
  private takeReadback(bytes: number): GrowableBuffer {
    const idle = this.readbacks.filter((each) => !this.busy.has(each)).sort((a, b) => a.bytes - b.bytes);
    let readback = idle.find((each) => each.bytes >= bytes) ?? idle.at(-1);
    if (!readback) {
      readback = new GrowableBuffer(this.device, 'read-back', Usage.MAP_READ | Usage.COPY_DST);
      this.readbacks.push(readback);
    }
    this.busy.add(readback);
    return readback;
  }

  private submit(...steps: Step[]): void {
    const encoder = this.device.createCommandEncoder({ label: 'clipspace' });
    for (const step of steps) step(encoder);
    this.device.queue.submit([encoder.finish()]);
  }
}
