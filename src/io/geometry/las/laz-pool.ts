// Decodes independent chunks on several threads, wherever their bytes come from.
import { nextTask } from '../../../core/call.js';
import { startWorker, type Thread } from '../../../core/workers.js';
import { MiB } from '../../bytes/limits.js';
import { DecoderFault, type LazDecoder } from './laz-decoder.js';
import { type Answer, type Order, WORKER_SOURCE } from './laz-worker.js';

/** A compressed chunk, and how many of its first points are wanted. Its bytes are only read. */
export interface LazChunk {
  bytes: Uint8Array;
  count: number;
}

export interface Decoded<Chunk> {
  chunk: Chunk;
  /** Valid until the next chunk is asked for. */
  records: Uint8Array;
  /** How many of the chunk's bytes were read. */
  consumed: number;
}

interface Job<Chunk> {
  chunk: Chunk;
  /** Whether a worker has it. */
  given?: boolean;
  outcome?: Answer | DecoderFault;
}

interface Hand<Chunk> {
  thread: Thread;
  ready: boolean;
  jobs: Job<Chunk>[];
}

/** Enough that a worker does not run dry while the caller's thread decodes a chunk and uses a few. */
const JOBS_A_WORKER = 3;
const JOBS_A_THREAD = JOBS_A_WORKER + 1;
/** No chunk is taken on while those in hand hold this much, compressed and decoded. */
const AHEAD_BYTES = 64 * MiB;

/**
 * The caller's thread never waits for a worker: when the next chunk is not there, it decodes one that nobody has, or
 * else that very one. So a worker that is slow, dead or forbidden costs only time.
 */
export class LazPool<Chunk extends LazChunk> {
  private readonly decoder: LazDecoder;
  private readonly hands = new Set<Hand<Chunk>>();
  private readonly spare: ArrayBuffer[] = [];
  private unstarted: number;
  private queue: Job<Chunk>[] = [];

  /** `threads` includes the caller's, which uses `decoder`. */
  constructor(decoder: LazDecoder, threads: number) {
    this.decoder = decoder;
    this.unstarted = threads - 1;
  }

  /**
   * Gives the chunks in order. The first comes before any other is asked for, or any worker started.
   * Throws a `DecoderFault` at a damaged one or a few before it, after which the pool can only be closed.
   */
  async *decode(chunks: AsyncIterator<Chunk>): AsyncGenerator<Decoded<Chunk>, void> {
    const queue: Job<Chunk>[] = [];
    this.queue = queue;
    let more = true;
    for (let first = true; ; first = false) {
      while (more && (queue.length === 0 || (!first && this.hasRoom()))) {
        const next = await chunks.next();
        more = !next.done;
        if (!next.done) queue.push({ chunk: next.value });
        if (!first && more) this.deal();
      }
      const [job] = queue;
      if (!job) return;
      while (!job.outcome) {
        this.decodeHere(queue.find(({ given, outcome }) => !given && !outcome) ?? job);
        // Workers are heard only between turns of the event loop.
        if (this.hands.size > 0) await nextTask();
      }
      if (job.outcome instanceof DecoderFault) throw job.outcome;
      const { buffer, consumed } = job.outcome;
      queue.shift();
      yield { chunk: job.chunk, records: new Uint8Array(buffer, 0, this.lengthOf(job)), consumed };
      if (this.spare.length < JOBS_A_THREAD) this.spare.push(buffer);
    }
  }

  close(): void {
    for (const { thread } of this.hands) thread.stop();
    this.hands.clear();
  }

  private lengthOf({ chunk }: Job<Chunk>): number {
    return chunk.count * this.decoder.recordLength;
  }

  private hasRoom(): boolean {
    const held = this.queue.reduce((sum, job) => sum + job.chunk.bytes.length + this.lengthOf(job), 0);
    return this.hands.size > 0 && this.queue.length < JOBS_A_THREAD * (this.hands.size + 1) && held < AHEAD_BYTES;
  }

  private bufferFor(job: Job<Chunk>): ArrayBuffer {
    const buffer = this.spare.pop();
    return buffer && buffer.byteLength >= this.lengthOf(job) ? buffer : new ArrayBuffer(this.lengthOf(job));
  }

  private decodeHere(job: Job<Chunk>): void {
    const buffer = this.bufferFor(job);
    try {
      job.outcome = { buffer, consumed: this.decoder.chunk(job.chunk.bytes, job.chunk.count, new Uint8Array(buffer)) };
    } catch (fault) {
      if (!(fault instanceof DecoderFault)) throw fault;
      // The decoder is spent, so nothing more can be promised.
      for (const each of this.queue) each.outcome ??= fault;
    }
  }

  /** Hands out the oldest free jobs, a round at a time. */
  private deal(): void {
    for (; this.unstarted > 0; this.unstarted--) this.hire();
    for (let round = 1; round <= JOBS_A_WORKER; round++) {
      for (const { thread, ready, jobs } of this.hands) {
        if (!ready || jobs.length >= round) continue;
        const job = this.queue.find(({ given, outcome }) => !given && !outcome);
        if (!job) return;
        job.given = true;
        jobs.push(job);
        // A copy, so that the job outlives the worker. A Buffer's `slice` would not make one.
        const bytes = new Uint8Array(job.chunk.bytes);
        const order: Order = { bytes, count: job.chunk.count, buffer: this.bufferFor(job) };
        thread.post(order, [bytes.buffer, order.buffer]);
      }
    }
  }

  private hire(): void {
    let thread: Thread | undefined;
    try {
      thread = startWorker(WORKER_SOURCE);
      thread.post(this.decoder.setup);
    } catch {
      thread?.stop();
      return;
    }
    const hand: Hand<Chunk> = { thread, ready: false, jobs: [] };
    this.hands.add(hand);
    thread.onMessage = (answer): void => {
      const job = hand.jobs.shift();
      if (job) job.outcome ??= answer as Answer;
      hand.ready = true;
      this.deal();
    };
    thread.onFailure = (): void => {
      hand.thread.stop();
      this.hands.delete(hand);
      for (const job of hand.jobs.splice(0)) job.given = false;
    };
  }
}
