// Shares tiles among threads, and delivers their rows in order. Only the caller's thread can reach ordinary arrays, so
// it copies for all, and computes when the workers' slots are full. It never depends on a worker: a task that is late
// is done again here.
import type { Heap } from './heap.js';
import { Slot, TASK } from './layout.js';
import type { Module } from './module.js';
import { type Place, runTask, type Tile, type Work, writeTask } from './task.js';
import { isQueued, PoolWorker, placesIn } from './worker.js';

/** Vertices in a call that repay starting the workers, and those that repay waking them. */
const STARTS_WORKERS = 2 ** 18;
const WAKES_WORKERS = 2 ** 16;
/** A tile with fewer vertices is not worth handing over. */
const LEAST_HANDED = 512;
/** Milliseconds that a task is waited for. One takes some tens of microseconds. */
const PATIENCE = 0.3;

interface Pending {
  tile: Tile;
  place: Place;
}

/** Ends the workers of an engine that was dropped without `destroy`. */
const orphans = /* @__PURE__ */ new FinalizationRegistry((workers: PoolWorker[]) => {
  for (const worker of workers) worker.stop();
});

export class Pool {
  readonly module: Module;
  private readonly threads: number;
  private readonly workers: PoolWorker[] = [];
  /** Where a tile is computed whose rows are delivered at once, and where those are kept that must wait their turn. */
  private readonly direct: Place;
  private readonly own: Place[];
  private readonly pending: Pending[] = [];
  private readonly taken = new Set<Place>();
  /** The workers whose tasks are no longer waited for, until one is done in time. */
  private readonly late = new Set<Heap>();
  private work!: Work;
  private areas: number[] = [];
  private sharing = false;
  private turn = 0;
  /** Tasks that workers have done, for tests and the benchmark. */
  delegated = 0;

  constructor(module: Module, threads: number) {
    this.module = module;
    this.threads = threads;
    this.direct = { heap: module.heap, at: module.at.SLOTS };
    this.own = placesIn(module.heap, module);
    if (threads > 1) orphans.register(this, this.workers);
  }

  /** The threads that are at work or can be, and why the others are not. */
  get strength(): { threads: number; failure: string | undefined } {
    const failures = this.workers.flatMap(({ failure }) => failure ?? []);
    return { threads: this.threads - failures.length, failure: failures[0] };
  }

  /** Starts on work of about so many vertices. What an earlier call left unfinished is dropped. */
  begin<T extends Tile>(work: Work<T>, vertices: number): void {
    this.work = work as Work;
    this.areas = work.columns.map(([area]) => this.module.at[area]);
    this.pending.length = 0;
    this.taken.clear();
    while (vertices >= STARTS_WORKERS && this.workers.length < this.threads - 1) {
      this.workers.push(new PoolWorker(this.module));
    }
    this.sharing = vertices >= WAKES_WORKERS && this.workers.length > 0;
  }

  /** Does the elements `first` to `end` of a step that never pauses, `most` at a time. `size` is that of the whole call. */
  run(work: Work, first: number, end: number, most: number, size = end - first): void {
    this.begin(work, end - first < 8 * most ? 0 : size);
    try {
      for (let at = first; at < end; at += most) this.add({ first: at, vertex: at, count: Math.min(most, end - at) });
      this.drain();
    } finally {
      this.end();
    }
  }

  /** Delivers some earlier tiles, and maybe this one. */
  add(tile: Tile): void {
    const { pending, taken } = this;
    const handed = this.sharing && tile.count * this.work.step >= LEAST_HANDED;
    for (;;) {
      if (handed && this.handOver(tile)) return;
      if (pending.length === 0) break;
      const place = isQueued(pending[0].place) ? this.own.find((each) => !taken.has(each)) : undefined;
      if (place) {
        runTask(this.module, this.work, tile, place, true);
        taken.add(place);
        pending.push({ tile, place });
        return;
      }
      this.deliverFirst();
    }
    this.runNow(tile);
  }

  /** Delivers every tile that was added. */
  drain(): void {
    while (this.pending.length > 0) this.deliverFirst();
  }

  /** Lets go of the call's arrays. */
  end(): void {
    for (const place of [this.direct, ...this.own]) place.work = undefined;
    for (const worker of this.workers) worker.forget();
    this.work = undefined as never;
  }

  destroy(): void {
    for (const worker of this.workers) worker.stop();
  }

  private handOver(tile: Tile): boolean {
    const { workers } = this;
    for (let i = 0; i < workers.length; i++) {
      // In rotation, so that neighbouring tiles run at the same time.
      const worker = workers[(this.turn + i) % workers.length];
      const place = worker.next;
      if (!place || this.taken.has(place)) continue;
      writeTask(this.module, this.work, tile, place);
      worker.submit();
      this.turn += i + 1;
      this.taken.add(place);
      this.pending.push({ tile, place });
      return true;
    }
    return false;
  }

  private runNow(whole: Tile): void {
    for (let tile: Tile | undefined = whole; tile; ) {
      runTask(this.module, this.work, tile, this.direct);
      tile = this.deliver(tile, this.direct, this.areas);
    }
  }

  private deliverFirst(): void {
    const { tile, place } = this.pending.shift() as Pending;
    if (isQueued(place) && !this.late.has(place.heap)) {
      for (const end = performance.now() + PATIENCE; isQueued(place) && performance.now() < end; );
      if (isQueued(place)) this.late.add(place.heap);
    }
    let rest: Tile | undefined = tile;
    if (!isQueued(place)) {
      // As `close` in assembly/task.ts lays the columns out.
      const rows = place.heap.words.u32[place.at / 4 + TASK.rows];
      let next = place.at + Slot.output;
      const at = this.work.columns.map(([, size]) => {
        const start = next;
        next += (rows * size + 15) & ~15;
        return start;
      });
      rest = this.deliver(tile, place, at);
      this.late.delete(place.heap);
      if (place.heap !== this.module.heap) this.delegated++;
    }
    this.taken.delete(place);
    if (rest) this.runNow(rest);
  }

  /** Gives what is left of a tile whose rows did not all fit. */
  private deliver(tile: Tile, { heap, at: slot }: Place, at: readonly number[]): Tile | undefined {
    const { u32 } = heap.words;
    const finished = u32[slot / 4 + TASK.finished];
    this.work.deliver(tile, heap, at, u32[slot / 4 + TASK.rows]);
    if (finished === tile.count) return undefined;
    const { first, count, vertex } = tile;
    return { ...tile, first: first + finished, count: count - finished, vertex: vertex + finished * this.work.step };
  }
}
