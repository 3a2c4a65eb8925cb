/** How long CPU work may hold the thread, in milliseconds, before timers and events get a turn. */
export const TIME_SLICE = 20;
/** The clock is read once in this many elements. */
const CLOCK_INTERVAL = 8192;

/** A call as a back end sees it: whether to go on, and where to report progress. */
export class Call {
  /** Elements in all, and those finished. */
  total = 0;
  done = 0;
  /** Set once the caller has been answered with a rejection. */
  stopped: { reason: unknown } | undefined;
  private readonly onProgress: ((done: number, total: number) => void) | undefined;
  private reported = -1;
  private unclocked = 0;
  private sliceStart = 0;

  constructor(onProgress?: (done: number, total: number) => void) {
    this.onProgress = onProgress;
  }

  /** Throws if the call was stopped. A back end checks after each `await`, before it touches the caller's memory. */
  check(): void {
    if (this.stopped) throw this.stopped.reason;
  }

  /** The share of the call that is finished, if `more` elements are added. */
  share(more = 0): number {
    return (this.done + more) / this.total;
  }

  /** Records finished elements. Gives true when work on this thread should `await pause()`. */
  advance(elements: number, work = elements): boolean {
    this.done += elements;
    this.unclocked += work;
    if (this.unclocked < CLOCK_INTERVAL) return false;
    this.unclocked = 0;
    this.report();
    const now = performance.now();
    this.sliceStart ||= now;
    return now - this.sliceStart > TIME_SLICE;
  }

  /** Tells the caller of progress, which never runs backwards, even when a call is repeated. */
  report(): void {
    if (this.onProgress && this.done > this.reported && !this.stopped) {
      this.reported = this.done;
      try {
        this.onProgress(this.done, this.total);
      } catch (reason) {
        this.stopped ??= { reason };
      }
    }
    this.check();
  }

  /** Lets the event loop turn once. */
  async pause(): Promise<void> {
    await nextTask();
    this.sliceStart = 0;
    this.check();
  }
}

/** Browsers delay nested timers by 4 ms, and a message not at all. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(0);
  });
}
