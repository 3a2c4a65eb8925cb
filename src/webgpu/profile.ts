import { Usage } from './buffers.js';

/** Where the back end's time and memory go. Calls add to the times. */
export interface Profile {
  uploadMs: number;
  /** From timestamp queries; stays 0 on a device without them. */
  kernelMs: number;
  readMs: number;
  deviceBytes: number;
}

/** Times the parts of a call by waiting after each, so a profiled call overlaps nothing. */
export class Profiler {
  readonly profile: Profile;
  readonly timestampWrites: GPUComputePassTimestampWrites | undefined;
  private readonly device: GPUDevice;

  constructor(device: GPUDevice, profile: Profile) {
    this.device = device;
    this.profile = profile;
    if (device.features.has('timestamp-query')) {
      const querySet = device.createQuerySet({ label: 'clipspace timestamps', type: 'timestamp', count: 2 });
      this.timestampWrites = { querySet, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 };
    }
  }

  async time(part: 'uploadMs' | 'readMs', work: () => Promise<void>): Promise<void> {
    const start = performance.now();
    await work();
    await this.device.queue.onSubmittedWorkDone();
    this.profile[part] += performance.now() - start;
  }

  /** Waits for the compute pass last submitted, and adds its time. */
  async addKernels(): Promise<void> {
    const { device, timestampWrites } = this;
    if (!timestampWrites) return device.queue.onSubmittedWorkDone();
    const label = 'clipspace timestamps';
    const resolved = device.createBuffer({ label, size: 16, usage: Usage.QUERY_RESOLVE | Usage.COPY_SRC });
    const readable = device.createBuffer({ label, size: 16, usage: Usage.MAP_READ | Usage.COPY_DST });
    const encoder = device.createCommandEncoder({ label });
    encoder.resolveQuerySet(timestampWrites.querySet, 0, 2, resolved, 0);
    encoder.copyBufferToBuffer(resolved, 0, readable, 0, 16);
    device.queue.submit([encoder.finish()]);
    await readable.mapAsync(Usage.MAP_READ);
    const [begin, end] = new BigInt64Array(readable.getMappedRange());
    this.profile.kernelMs += Number(end - begin) / 1e6;
    resolved.destroy();
    readable.destroy();
  }
}
