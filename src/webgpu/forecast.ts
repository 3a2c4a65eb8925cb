// Counts and rows come back together, so the host must guess how many rows to ask for. Too many cost a longer copy,
// and too few a second round trip; neither changes a result.
import { isStream } from '../core/backend.js';
import type { GpuJob } from './batches.js';

/** For each input and operation: the rows for each element that each batch gave in the latest frames. */
const histories = /* @__PURE__ */ new WeakMap<object, Record<string, number[]>>();

const HEADROOM = 1.125;
/** How slowly a larger result is forgotten, so that two views which take turns both fit. */
const MEMORY = 0.9;

export class Forecast {
  private readonly shares: number[];
  private earlier: number[];

  constructor({ source, operation }: GpuJob) {
    const key = isStream(source)
      ? (source.records?.bytes ?? source.copies?.matrices ?? source.positions).buffer
      : source;
    const history = histories.get(key) ?? {};
    histories.set(key, history);
    this.earlier = history[operation] ?? [];
    this.shares = history[operation] = [...this.earlier];
  }

  /** With nothing to go by, a row for each element. Culling shifts batches, so neighbours count too. */
  rows(batch: number, elements: number): number {
    const { earlier } = this;
    const share = Math.max(earlier[batch] ?? 1, earlier[batch - 1] ?? 0, earlier[batch + 1] ?? 0);
    return Math.ceil(HEADROOM * share * elements);
  }

  learn(batch: number, elements: number, rows: number, missed: boolean): void {
    const share = rows / elements;
    this.shares[batch] = Math.max(share, MEMORY * (this.shares[batch] ?? 0));
    // The view has jumped, so the rest of the last frame tells little.
    if (missed) this.earlier = this.earlier.map((each) => Math.max(each, share, 1));
  }
}
