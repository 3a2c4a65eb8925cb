import { GrowableBuffer, Usage } from './buffers.js';
import type { Kernels } from './kernels.js';
import { declareLost, unlessLost } from './loss.js';
import { Pass } from './pass.js';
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
  /** Awaited before the bytes are taken, and not after: a device that is destroyed takes its mappings with it. */
  after?: Promise<void>;
  /** Gets the regions' bytes, which last until it returns. */
  receive(mapped: ArrayBuffer, offsets: number[]): void;
}

/** The buffers of one batch in flight. With several slots, upload, compute and read-back overlap. */
export class Slot {
  readonly pass: Pass;
  readonly input: GrowableBuffer;
  /** Whether a submission failed, which may have left any buffer that it made invalid. */
  damaged = false;
  private readonly outputBuffers: GrowableBuffer[];
  private readonly readback: GrowableBuffer;
  private readonly device: GPUDevice;
  private readonly profiler: Profiler | undefined;
  private stamp = 0;

  constructor(kernels: Kernels, profiler: Profiler | undefined) {
    const { device } = kernels;
    this.device = device;
    this.profiler = profiler;
    this.pass = new Pass(kernels);
    this.input = new GrowableBuffer(device, 'input', Usage.STORAGE | Usage.COPY_DST);
    this.outputBuffers = [0, 1, 2].map(
      (i) => new GrowableBuffer(device, `output ${i}`, Usage.STORAGE | Usage.COPY_SRC),
    );
    this.readback = new GrowableBuffer(device, 'read-back', Usage.MAP_READ | Usage.COPY_DST);
  }

  get growables(): GrowableBuffer[] {
    return [...this.pass.growables, this.input, ...this.outputBuffers, this.readback];
  }

  /** A region to write, and then to read, for each size in bytes. */
  outputs(sizes: readonly number[]): Region[] {
    return sizes.map((bytes, i) => ({ buffer: this.outputBuffers[i].reserve(bytes), offset: 0, bytes }));
  }

  /** One round trip to the device. Unless it is being profiled, it is submitted before this returns. */
  async submit({ prepare, compute, after, receive }: Submission): Promise<void> {
    const { device, profiler } = this;
    this.stamp = (this.stamp % 0x7fffffff) + 1;
    const offsets: number[] = [];
    let bytes = 8;
    let regions: Region[] = [];

    const write = (): void => prepare(this.stamp);
    const run = (encoder: GPUCommandEncoder): void => {
      const pass = encoder.beginComputePass({ label: 'clipspace', timestampWrites: profiler?.timestampWrites });
      regions = compute(pass);
      pass.end();
    };
    const copy = (encoder: GPUCommandEncoder): void => {
      const readback = this.readback.reserve(regions.reduce((sum, region) => sum + region.bytes, bytes));
      for (const region of regions) {
        encoder.copyBufferToBuffer(region.buffer, region.offset, readback, bytes, region.bytes);
        offsets.push(bytes);
        bytes += region.bytes;
      }
      encoder.copyBufferToBuffer(this.pass.params.reserve(), 0, readback, 0, 4);
    };
    const read = async (...steps: ((encoder: GPUCommandEncoder) => void)[]): Promise<void> => {
      let readback: GPUBuffer | undefined;
      let mapping: Promise<unknown> | undefined;
      const checked = scoped(device, () => {
        this.send(...steps);
        readback = this.readback.reserve();
        mapping = unlessLost(device, readback.mapAsync(Usage.MAP_READ, 0, bytes));
      });
      try {
        for (const step of await Promise.allSettled([checked, mapping])) {
          if (step.status === 'fulfilled') continue;
          this.damaged = true;
          throw step.reason;
        }
        if (after) await after;
        const mapped = this.readback.reserve().getMappedRange(0, bytes);
        // A device that dies can leave a buffer mappable, with zeros or an earlier result in it.
        if (new Uint32Array(mapped, 0, 1)[0] !== this.stamp) {
          throw declareLost(device, 'it did not run the work that it was given');
        }
        receive(mapped, offsets);
      } finally {
        if (readback?.mapState === 'mapped') readback.unmap();
      }
    };

    if (!profiler) return read(write, run, copy);
    await profiler.time('uploadMs', () => scoped(device, () => this.send(write)));
    await scoped(device, () => this.send(run));
    await profiler.addKernels();
    await profiler.time('readMs', () => read(copy));
  }

  private send(...steps: ((encoder: GPUCommandEncoder) => void)[]): void {
    const encoder = this.device.createCommandEncoder({ label: 'clipspace' });
    for (const step of steps) step(encoder);
    this.device.queue.submit([encoder.finish()]);
  }
}
