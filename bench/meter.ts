// Watches a real device from outside, for the figures that carry over from a software adapter to hardware.
import { readBack } from './device.js';

/** What one call asked of the device and of the host. */
export interface Reading<R> {
  result: R;
  /** The longest chain of `mapAsync` and `onSubmittedWorkDone` in which each had to end before the next was issued. */
  waits: number;
  submits: number;
  /** For how long the calling thread was busy. */
  hostMs: number;
  /** Of all compute passes. 0 on a device without `timestamp-query`. */
  kernelMs: number;
}

/** Turns of the event loop with no use of the device, after which the host counts as waiting. */
const QUIET_TURNS = 3;
/** The most that a query set holds: two for each pass. */
const TIMESTAMPS = 4096;

/** One call, on a device that seems far away: no wait ends until the host has nothing else left to do. */
class Watch {
  waits = 0;
  submits = 0;
  passes = 0;
  hostMs = 0;
  private uses = 0;
  private over = false;
  private busySince: number | undefined;
  private readonly pending: Promise<unknown>[] = [];
  private readonly held: (() => void)[] = [];
  private readonly channel = new MessageChannel();

  constructor() {
    this.channel.port1.onmessage = (): void => this.rest();
  }

  /** The thread is busy from now until it is free to take a message. */
  wake(): void {
    this.uses++;
    if (this.over || this.busySince !== undefined) return;
    this.busySince = performance.now();
    this.channel.port2.postMessage(0);
  }

  /** For an answer that is no wait on the queue. It is passed on as soon as it comes. */
  pass<T>(answer: Promise<T>): Promise<T> {
    this.pending.push(answer);
    return answer.finally(() => this.wake());
  }

  hold<T>(wait: Promise<T>): Promise<T> {
    this.wake();
    this.pending.push(wait.catch(() => {}));
    return new Promise<void>((release) => this.held.push(release)).then(() => wait);
  }

  async run<R>(call: () => Promise<R>): Promise<R> {
    this.wake();
    const outcome = (async () => call())().finally(() => {
      this.rest();
      this.over = true;
    });
    outcome.catch(() => {});
    for (let quiet = 0; !this.over; ) {
      const { uses } = this;
      await Promise.allSettled(this.pending.splice(0));
      await new Promise((resolve) => setTimeout(resolve, 1));
      quiet = uses === this.uses ? quiet + 1 : 0;
      if (this.over || quiet < QUIET_TURNS || this.held.length === 0) continue;
      // Waits that are under way together cost one latency between them.
      this.waits++;
      quiet = 0;
      this.wake();
      this.release();
    }
    this.release();
    this.channel.port1.close();
    return outcome;
  }

  private release(): void {
    for (const release of this.held.splice(0)) release();
  }

  private rest(): void {
    if (this.busySince !== undefined) this.hostMs += performance.now() - this.busySince;
    this.busySince = undefined;
  }
}

type Method = (...args: never[]) => unknown;

/** Puts `around` in the place of one object's method. It is given the method itself, and the arguments. */
function wrap<Name extends string, Owner extends Record<Name, Method>>(
  owner: Owner,
  name: Name,
  around: (method: Owner[Name], ...args: Parameters<Owner[Name]>) => ReturnType<Owner[Name]>,
): void {
  const method = (owner[name] as Method).bind(owner) as Owner[Name];
  Object.assign(owner, { [name]: (...args: Parameters<Owner[Name]>) => around(method, ...args) });
}

/** Make it before the device is used. Outside `measure` it only counts the bytes of buffers. */
export class Meter {
  /** The most bytes of buffers that were alive at once. */
  peakBytes = 0;
  private liveBytes = 0;
  private watch: Watch | undefined;
  private readonly device: GPUDevice;
  private readonly timer: { querySet: GPUQuerySet; resolved: GPUBuffer; readable: GPUBuffer } | undefined;

  constructor(device: GPUDevice) {
    this.device = device;
    if (device.features.has('timestamp-query')) {
      const label = 'meter';
      const buffer = (usage: number): GPUBuffer => device.createBuffer({ label, size: 8 * TIMESTAMPS, usage });
      this.timer = {
        querySet: device.createQuerySet({ label, type: 'timestamp', count: TIMESTAMPS }),
        resolved: buffer(GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC),
        readable: buffer(GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST),
      };
    }
    wrap(device, 'createBuffer', (create, descriptor) => this.watchBuffer(create(descriptor)));
    wrap(device, 'createCommandEncoder', (create, ...args) => this.watchEncoder(create(...args)));
    wrap(device, 'popErrorScope', (pop) => this.watch?.pass(pop()) ?? pop());
    // Dawn in Node makes a new object each time that `queue` is read.
    Object.defineProperty(device, 'queue', { value: this.watchQueue(device.queue) });
  }

  /** Holding the waits back slows `call`, so it must not also be timed. Its kernels must be compiled already. */
  async measure<R>(call: () => Promise<R>): Promise<Reading<R>> {
    const watch = new Watch();
    this.watch = watch;
    const result = await watch.run(call).finally(() => {
      this.watch = undefined;
    });
    const { waits, submits, hostMs, passes } = watch;
    return { result, waits, submits, hostMs, kernelMs: await this.timeOf(passes) };
  }

  private watchQueue(queue: GPUQueue): GPUQueue {
    wrap(queue, 'onSubmittedWorkDone', (done) => this.watch?.hold(done()) ?? done());
    wrap(queue, 'writeBuffer', (write, ...args) => {
      this.watch?.wake();
      return write(...args);
    });
    wrap(queue, 'submit', (submit, commands) => {
      // This does not wake the watch: in Firefox, a host that waits keeps submitting nothing.
      if (this.watch) this.watch.submits++;
      return submit(commands);
    });
    return queue;
  }

  private watchBuffer(buffer: GPUBuffer): GPUBuffer {
    let { size } = buffer;
    this.liveBytes += size;
    this.peakBytes = Math.max(this.peakBytes, this.liveBytes);
    wrap(buffer, 'mapAsync', (map, ...args) => this.watch?.hold(map(...args)) ?? map(...args));
    wrap(buffer, 'destroy', (destroy) => {
      this.liveBytes -= size;
      size = 0;
      return destroy();
    });
    return buffer;
  }

  private watchEncoder(encoder: GPUCommandEncoder): GPUCommandEncoder {
    const { watch, timer } = this;
    watch?.wake();
    if (!watch || !timer) return encoder;
    wrap(encoder, 'beginComputePass', (begin, descriptor) => {
      const at = 2 * watch.passes++;
      if (at >= TIMESTAMPS) throw new Error(`the meter can time ${TIMESTAMPS / 2} passes of a call, and no more`);
      const timestampWrites = { querySet: timer.querySet, beginningOfPassWriteIndex: at, endOfPassWriteIndex: at + 1 };
      return begin({ ...descriptor, timestampWrites });
    });
    return encoder;
  }

  private async timeOf(passes: number): Promise<number> {
    if (!this.timer || passes === 0) return 0;
    const { querySet, resolved, readable } = this.timer;
    const encoder = this.device.createCommandEncoder({ label: 'meter' });
    encoder.resolveQuerySet(querySet, 0, 2 * passes, resolved, 0);
    return readBack(this.device, encoder, resolved, readable, (bytes) => {
      const stamps = new BigInt64Array(bytes, 0, 2 * passes);
      return Number(stamps.reduce((sum, stamp, i) => (i % 2 ? sum + stamp : sum - stamp), 0n)) / 1e6;
    });
  }
}
