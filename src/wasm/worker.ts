import { messageOf } from '../core/errors.js';
import { startWorker, type Thread } from '../core/workers.js';
import { Heap } from './heap.js';
import { SLOTS, Slot, TASK } from './layout.js';
import type { Module } from './module.js';
import type { Place } from './task.js';

/** Looks for a task before going to sleep: some tens of microseconds, which is about what waking would cost. */
const SPINS = 20_000;

/** A worker has its own instance and memory, and takes the tasks of its slots in turn. */
const SOURCE = `listen(({ module, memory, uploads, slots }) => {
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  const kernels = Object.values(exports), words = new Int32Array(memory.buffer), bytes = new Uint8Array(memory.buffer);
  let pages = new Uint8Array(uploads.buffer);
  for (const slot of slots) Atomics.store(words, slot / 4, 0);
  for (let turn = 0; ; turn = (turn + 1) % slots.length) {
    const slot = slots[turn], head = slot / 4;
    for (let spins = 0; Atomics.load(words, head) === 0; ) if (++spins > ${SPINS}) Atomics.wait(words, head, 0);
    const page = words[head + ${TASK.page}] >>> 0, end = page + words[head + ${TASK.bytes}];
    if (page !== 0) {
      if (end > pages.length) pages = new Uint8Array((uploads.grow(0), uploads.buffer));
      bytes.set(pages.subarray(page, end), words[head + ${TASK.input}]);
    }
    const kernel = kernels[words[head + ${TASK.kernel}]];
    exports.close(slot, kernel(exports.open(slot), words[head + ${TASK.count}], words[head + ${TASK.first}]), true);
    Atomics.store(words, head, 0);
  }
});`;

export function placesIn(heap: Heap, { at }: Module): Place[] {
  return Array.from({ length: SLOTS }, (_, i) => ({ heap, at: at.SLOTS + (i + 1) * Slot.end }));
}

export function isQueued({ heap, at }: Place): boolean {
  return Atomics.load(heap.words.i32, at / 4 + TASK.queued) !== 0;
}

/** A worker, as the caller's thread sees it. One that has not started, or has died, simply never has a free slot. */
export class PoolWorker {
  /** Why it is out of work. */
  failure: string | undefined;
  private readonly places: Place[] = [];
  private thread: Thread | undefined;
  private turn = 0;

  constructor(module: Module) {
    try {
      const heap = new Heap(module.binary, true, false);
      this.places = placesIn(heap, module);
      const slots = this.places.map(({ at }) => at);
      for (const at of slots) heap.words.i32[at / 4 + TASK.queued] = 1;
      this.thread = startWorker(SOURCE);
      this.thread.onFailure = (reason): void => {
        this.failure ??= reason;
      };
      this.thread.post({ module: module.binary.module, memory: heap.memory, uploads: module.heap.memory, slots });
    } catch (error) {
      this.failure = `a worker did not start (${messageOf(error)})`;
    }
  }

  /** The slot that it will look at next, if its task is done. */
  get next(): Place | undefined {
    const place = this.places[this.turn];
    return this.failure === undefined && !isQueued(place) ? place : undefined;
  }

  /** Hands over the task in `next`. */
  submit(): void {
    const { heap, at } = this.places[this.turn];
    this.turn = (this.turn + 1) % SLOTS;
    Atomics.store(heap.words.i32, at / 4 + TASK.queued, 1);
    Atomics.notify(heap.words.i32, at / 4 + TASK.queued);
  }

  forget(): void {
    for (const place of this.places) place.work = undefined;
  }

  stop(): void {
    this.thread?.stop();
  }
}
