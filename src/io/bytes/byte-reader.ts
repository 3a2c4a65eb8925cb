import { ClipspaceError, type ErrorCode, grouped, messageOf } from '../../core/errors.js';
import type { ReadOptions } from '../types.js';
import { join } from './arrays.js';
import { BLOCK_BYTES } from './limits.js';
import type { Supply } from './source.js';

/** Makes an error at the place that the caller is reading. */
export type Fail = (problem: string, code?: ErrorCode) => ClipspaceError;

/**
 * A window that moves forward over a file. Parsers await `fill`, then work on `bytes` without awaiting.
 * The window grows only by bytes that have arrived, so asking for a size that a header made up allocates nothing.
 */
export class ByteReader {
  readonly name: string;
  /** The name without any `.gz`, so that its ending hints at the format. */
  readonly bareName: string;
  /** The file's length, when the source knows it. */
  readonly size: number | undefined;
  /** The bytes from `position` on that have arrived. May be the caller's memory: never write to it. */
  bytes: Uint8Array = new Uint8Array(0);
  position = 0;
  private readonly supply: Supply;
  private readonly onWarning: ((message: string) => void) | undefined;
  private drained = false;

  constructor(supply: Supply, name: string, onWarning?: (message: string) => void) {
    this.supply = supply;
    this.size = supply.size;
    this.name = name;
    this.bareName = name.replace(/\.gz$/i, '');
    this.onWarning = onWarning;
  }

  /** Makes `bytes` at least `length` long. False when the file ends first; `bytes` then holds all that is left. */
  async fill(length: number): Promise<boolean> {
    if (this.bytes.length >= length) return true;
    const pieces = this.bytes.length > 0 ? [this.bytes] : [];
    let total = this.bytes.length;
    while (total < length && !this.drained) {
      const wanted = Math.max(length - total, BLOCK_BYTES);
      const piece = await this.pull(this.position + total, () => this.supply.next(wanted));
      if (piece) {
        pieces.push(piece);
        total += piece.length;
      } else {
        this.drained = true;
      }
    }
    if (pieces.length > 0) this.bytes = join(pieces);
    return total >= length;
  }

  /** A view of `bytes` as it is now. */
  view(): DataView {
    return new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  /** Moves past bytes that are in the window. */
  advance(length: number): void {
    this.bytes = this.bytes.subarray(length);
    this.position += length;
  }

  /** Moves past any number of bytes without holding them. False when the file ends first. */
  async skip(length: number): Promise<boolean> {
    const target = this.position + length;
    while (this.position < target && (await this.fill(1))) {
      this.advance(Math.min(target - this.position, this.bytes.length));
    }
    return this.position === target;
  }

  /** Bytes from anywhere in the file, for a shortcut. Nothing if they cannot be had; `fill` reports a failing source. */
  async peek(start: number, length: number): Promise<Uint8Array | undefined> {
    return this.supply.peek?.(start, length).catch(() => undefined);
  }

  /** Whether `readAhead` can give the next `length` bytes. */
  canReadAhead(length: number): boolean {
    return this.supply.readInto !== undefined && this.position + length <= (this.size ?? 0);
  }

  /**
   * Moves past `length` bytes, and gives them in blocks, each valid until the next is asked for. Two buffers take
   * turns, so that one is being read while the caller works on the other.
   */
  async *readAhead(length: number, blockBytes: number): AsyncGenerator<Uint8Array, void> {
    const end = this.position + length;
    const buffers: Uint8Array[] = [];
    const start = (turn: number): Promise<Uint8Array> | undefined => {
      const size = Math.min(blockBytes, end - this.position);
      if (size === 0) return undefined;
      buffers[turn] ??= new Uint8Array(size);
      const block = this.copyNext(buffers[turn].subarray(0, size));
      // A failure is met when the block is due.
      block.catch(() => undefined);
      return block;
    };
    let next = start(0);
    try {
      for (let turn = 1; next; turn ^= 1) {
        const block = await next;
        this.position += block.length;
        next = start(turn);
        yield block;
      }
    } finally {
      // The file may be closed next.
      await next?.catch(() => undefined);
    }
  }

  close(): void {
    this.supply.close();
  }

  /** A reader of other bytes that stand for the same file. */
  over(supply: Supply): ByteReader {
    return new ByteReader(supply, this.name, this.onWarning);
  }

  /** Tells the caller of something that is passed over or in doubt, at a line if there is one to name. */
  warn(problem: string, line?: number): void {
    this.onWarning?.(`${this.name}${line === undefined ? '' : `, line ${grouped(line)}`}: ${problem}`);
  }

  /** An error about the file at an offset from its start. `field` is the option that would mend it. */
  error(problem: string, offset: number, code: ErrorCode = 'invalid-file', field?: keyof ReadOptions): ClipspaceError {
    return new ClipspaceError(code, `${this.name}, byte ${grouped(offset)}: ${problem}`, { field });
  }

  /** An error about the file at a line, counted from 1. */
  lineError(
    problem: string,
    line: number,
    code: ErrorCode = 'invalid-file',
    field?: keyof ReadOptions,
  ): ClipspaceError {
    return new ClipspaceError(code, `${this.name}, line ${grouped(line)}: ${problem}`, { field });
  }

  /** An error at the file's end, for after `fill` or `skip` gave false or `size` proved too small. */
  endError(problem: string, field?: keyof ReadOptions): ClipspaceError {
    return this.error(problem, this.size ?? this.position + this.bytes.length, 'invalid-file', field);
  }

  /** Fills `block` from the window, which it empties, and then from the supply. */
  private async copyNext(block: Uint8Array): Promise<Uint8Array> {
    const held = this.bytes.subarray(0, block.length);
    block.set(held);
    this.bytes = this.bytes.subarray(held.length);
    if (held.length === block.length) return block;
    await this.pull(this.position + held.length, () => this.supply.readInto?.(block.subarray(held.length)));
    return block;
  }

  private async pull<T>(offset: number, read: () => T | Promise<T>): Promise<T> {
    try {
      return await read();
    } catch (cause) {
      if (cause instanceof ClipspaceError) throw cause;
      const { message } = this.error(`reading failed: ${messageOf(cause)}`, offset);
      throw new ClipspaceError('unavailable', message, { cause });
    }
  }
}

/** The wording for a file that holds fewer records than its header says. */
export function endsEarly(promised: number, found: number, noun: string): string {
  return `the header promises ${grouped(promised)} ${noun}, but the file ends after ${grouped(found)}`;
}
