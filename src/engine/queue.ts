import { Call, nextTask, TIME_SLICE } from '../core/call.js';
import { asClipspaceError, bad } from '../core/errors.js';
import type { Options } from '../core/types.js';
import { follow } from './abort.js';

/** The buffers that calls in flight, on any engine, were given as `into`. */
const claimed = new Set<ArrayBufferLike>();

interface Entry {
  run(): Promise<void>;
  stop(reason: unknown): void;
}

/** Runs calls one at a time, in order, so that any number of them share one set of buffers. */
export class Queue {
  private waiting: Entry[] = [];
  /** Taken from `waiting` and not yet finished, the running call last. */
  private taken: Entry[] = [];
  private idle = true;
  private drained: (() => void) | undefined;

  /**
   * An abort rejects at once, even while `work` is still winding down; it may touch the caller's memory only
   * after `call.check()`. `buffers` are refused to other calls until this one settles.
   */
  add<T>(options: Options<unknown>, buffers: readonly ArrayBufferLike[], work: (call: Call) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const { signal, onProgress } = options;
      if (signal?.aborted) throw signal.reason;
      for (const buffer of buffers) {
        if (claimed.has(buffer)) throw bad('into', 'is in use by another call; await that one first');
      }
      for (const buffer of buffers) claimed.add(buffer);

      const call = new Call(onProgress?.bind(options));
      let open = true;
      const close = (): void => {
        if (!open) return;
        open = false;
        for (const buffer of buffers) claimed.delete(buffer);
        unfollow?.();
      };
      const stop = (reason: unknown): void => {
        call.stopped ??= { reason };
        close();
        reject(call.stopped.reason);
      };
      const unfollow = signal && follow(signal, stop);

      const run = async (): Promise<void> => {
        try {
          call.check();
          const result = await work(call);
          call.done = call.total;
          call.report();
          close();
          resolve(result);
        } catch (cause) {
          stop(asClipspaceError(cause));
        }
      };
      this.waiting.push({ run, stop });
      if (this.idle) void this.drain();
    });
  }

  /** Rejects every call, and calls `then` once none is running. */
  stop(reason: unknown, then: () => void): void {
    for (const entry of [...this.taken, ...this.waiting]) entry.stop(reason);
    if (this.idle) then();
    else this.drained = then;
  }

  private async drain(): Promise<void> {
    this.idle = false;
    // Nothing runs before the caller has its promise, and has had the chance to abort.
    await undefined;
    while (this.waiting.length > 0) {
      this.taken = this.waiting.reverse();
      this.waiting = [];
      let sliceStart = this.taken.length > 1 ? performance.now() : 0;
      for (; this.taken.length > 0; this.taken.pop()) {
        await this.taken[this.taken.length - 1].run();
        // Many short calls would hold the thread as one long call does.
        if (this.taken.length > 1 && performance.now() - sliceStart > TIME_SLICE) {
          await nextTask();
          sliceStart = performance.now();
        }
      }
    }
    this.idle = true;
    this.drained?.();
  }
}
