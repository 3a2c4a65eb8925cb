import { Call } from '../../core/call.js';
import type { ReadOptions } from '../types.js';
import type { Supply } from './source.js';

/** Stands between a source and its reader, to report progress and warnings, and to stop when the caller says so. */
export class Watch implements Supply {
  readonly size: number | undefined;
  readonly readInto: Supply['readInto'];
  private readonly supply: Supply;
  private readonly signal: AbortSignal | undefined;
  private readonly call: Call;
  private readonly onWarning: ReadOptions['onWarning'];
  private readonly warned = new Set<string>();
  private supplied = 0;

  constructor(supply: Supply, { signal, onProgress, onWarning }: ReadOptions) {
    this.supply = supply;
    this.size = supply.size;
    this.readInto = supply.readInto;
    this.signal = signal;
    this.onWarning = onWarning;
    this.call = new Call(onProgress && ((done) => onProgress(done, supply.size)));
    if (signal?.aborted) this.abort();
    else signal?.addEventListener('abort', this.abort);
  }

  async next(wanted: number): Promise<Uint8Array | undefined> {
    // A parser that asks for more has taken in what it had, even if it must hold it all before it yields anything.
    await this.reach(this.supplied);
    const piece = await this.supply.next(wanted);
    this.check();
    this.supplied += piece?.length ?? 0;
    return piece;
  }

  async peek(start: number, length: number, signal?: AbortSignal): Promise<Uint8Array | undefined> {
    return this.supply.peek?.(start, length, signal);
  }

  /** Records progress. Now and then it lets the event loop turn, which bytes in memory would never do. */
  async reach(position: number): Promise<void> {
    this.check();
    // The end is kept for `finish`, so that a full bar means success.
    if (position === this.size) return;
    if (this.call.advance(Math.max(0, position - this.call.done))) await this.call.pause();
  }

  finish(): void {
    this.call.done = this.size ?? this.supplied;
    this.call.report();
  }

  /** Passes a warning on, unless it has been given already. */
  readonly warn = (message: string): void => {
    if (this.warned.has(message)) return;
    this.warned.add(message);
    try {
      this.onWarning?.(message);
    } catch (reason) {
      this.call.stopped ??= { reason };
    }
    this.check();
  };

  /** Throws the signal's reason, or what `onProgress` or `onWarning` threw. */
  check(): void {
    this.call.check();
  }

  close(): void {
    this.signal?.removeEventListener('abort', this.abort);
    this.supply.close();
  }

  /** Closing also ends the wait for a stream that has stalled. */
  private readonly abort = (): void => {
    this.call.stopped ??= { reason: this.signal?.reason };
    this.close();
  };
}
