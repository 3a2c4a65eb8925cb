// Scattered parts of a file, in few reads and several at a time.
import { ClipspaceError, grouped, messageOf } from '../../core/errors.js';
import { MiB } from './limits.js';
import type { Supply } from './source.js';

export interface Range {
  start: number;
  size: number;
}

/** Unwanted bytes between two ranges that cost less than another request. */
const GAP_BYTES = 1024;
/** Reads start small, so that the first part comes soon, and double up to the greater size. */
const FIRST_READ_BYTES = MiB / 4;
const READ_BYTES = 4 * MiB;
/** As many as a browser opens connections to one server. */
const READS_AT_ONCE = 6;

/** A file that can be read anywhere. */
export class RangeReader {
  readonly name: string;
  readonly size: number;
  private readonly supply: Supply;

  /** The supply must have `size` and `peek`. */
  constructor(supply: Supply, name: string) {
    this.supply = supply;
    this.name = name;
    this.size = supply.size ?? 0;
  }

  /** All of a range that lies within the file. May be the caller's memory: never write to it. */
  async read({ start, size }: Range, signal?: AbortSignal): Promise<Uint8Array> {
    signal?.throwIfAborted();
    try {
      const bytes = await this.supply.peek?.(start, size, signal);
      signal?.throwIfAborted();
      if (bytes?.length === size) return bytes;
      throw new Error('the file shrank while it was being read');
    } catch (cause) {
      signal?.throwIfAborted();
      if (cause instanceof ClipspaceError) throw cause;
      const { message } = this.error(`reading failed: ${messageOf(cause)}`, start);
      throw new ClipspaceError('unavailable', message, { cause });
    }
  }

  /** Each range with its bytes, in the order given. Those that follow each other in the file share a read. */
  async *readAll<T extends Range>(ranges: readonly T[], signal?: AbortSignal): AsyncGenerator<[T, Uint8Array], void> {
    signal?.throwIfAborted();
    const runs = coalesce(ranges);
    const ahead = new AbortController();
    const stop = (): void => ahead.abort(signal?.reason);
    signal?.addEventListener('abort', stop);
    const reads: Promise<Uint8Array>[] = [];
    try {
      for (const [index, run] of runs.entries()) {
        for (const next of runs.slice(index + reads.length, index + READS_AT_ONCE)) {
          const read = this.read(next, ahead.signal);
          // A failure is met when the run is due.
          read.catch(() => undefined);
          reads.push(read);
        }
        const bytes = await (reads.shift() as Promise<Uint8Array>);
        for (const part of run.parts) {
          yield [part, bytes.subarray(part.start - run.start, part.start - run.start + part.size)];
        }
      }
    } finally {
      signal?.removeEventListener('abort', stop);
      ahead.abort();
      // The file may be closed next.
      await Promise.allSettled(reads);
    }
  }

  /** An error about the file at an offset from its start. */
  error(problem: string, offset: number, field?: string): ClipspaceError {
    return new ClipspaceError('invalid-file', `${this.name}, byte ${grouped(offset)}: ${problem}`, { field });
  }
}

function coalesce<T extends Range>(ranges: readonly T[]): (Range & { parts: T[] })[] {
  const runs: (Range & { parts: T[] })[] = [];
  for (const range of ranges) {
    const run = runs.at(-1);
    const gap = run ? range.start - run.start - run.size : -1;
    const most = Math.min(FIRST_READ_BYTES * 2 ** (runs.length - 1), READ_BYTES);
    if (run && gap >= 0 && gap <= GAP_BYTES && run.size + gap + range.size <= most) {
      run.size += gap + range.size;
      run.parts.push(range);
    } else {
      runs.push({ start: range.start, size: range.size, parts: [range] });
    }
  }
  return runs;
}
