import { attached, describe } from './check.js';
import { bad, ClipspaceError, grouped } from './errors.js';

export type Numbers = Float32Array | Uint32Array | Uint16Array;

interface NumbersType {
  readonly name: string;
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): Numbers;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): Numbers;
}

/** One array of a result, with `width` numbers for each row: a vertex, a primitive or a pixel. */
export interface Column {
  name: string;
  type: NumbersType;
  width: number;
}

export function rowBytes(column: Column): number {
  return column.width * column.type.BYTES_PER_ELEMENT;
}

/** Runs an allocation, and reports its failure as the library's own error. */
export function allocate<T>(what: string, make: () => T): T {
  try {
    return make();
  } catch (cause) {
    throw new ClipspaceError('out-of-memory', `there is no memory for ${what}`, { cause });
  }
}

/** The buffers behind an earlier result, one for each column. */
export function buffersOf(result: unknown, columns: readonly Column[]): ArrayBufferLike[] {
  const buffers: ArrayBufferLike[] = [];
  for (const { name, type } of columns) {
    const array = (result as Record<string, Numbers | undefined> | null)?.[name];
    if (array?.[Symbol.toStringTag] !== type.name) {
      throw bad(`into.${name}`, `is ${describe(array)}; into takes what the same operation gave earlier`);
    }
    if (array.length === 0) attached(array, `into.${name}`);
    if (buffers.includes(array.buffer)) {
      throw bad(
        `into.${name}`,
        `shares its buffer with another array; into takes what the same operation gave earlier`,
      );
    }
    buffers.push(array.buffer);
  }
  return buffers;
}

/** The rows of one call's results, view after view, in arrays that grow when they must. */
export class Output {
  readonly columns: readonly Column[];
  /** Each column at its whole capacity. `reserve` may replace them. */
  readonly arrays: Numbers[] = [];
  /** Rows written, over all views. */
  length = 0;
  /** Rows of each view. */
  readonly counts: number[];
  /** Whether there was no memory for the rows. */
  refused = false;
  private capacity: number;
  private grown = false;

  constructor(columns: readonly Column[], views: number, reuse: ArrayBufferLike[] | undefined) {
    this.columns = columns;
    this.counts = new Array(views).fill(0);
    this.capacity = Infinity;
    for (let i = 0; i < columns.length; i++) {
      const { type, width } = columns[i];
      const rows = reuse ? Math.floor(reuse[i].byteLength / rowBytes(columns[i])) : 0;
      this.arrays.push(reuse ? new type(reuse[i], 0, rows * width) : new type(0));
      this.capacity = Math.min(this.capacity, rows);
    }
  }

  /**
   * Makes room for `rows` more. `share` is how much of the call's input will then have been read: growth aims
   * at the size that it predicts, since copying a large result costs as much as computing it.
   */
  reserve(rows: number, share: number): void {
    const needed = this.length + rows;
    if (needed <= this.capacity) return;
    const whole = needed / share;
    const trusted = 64 * needed + 2 ** 22;
    // A prediction from too few rows gets only the room in which to earn trust, so that little is copied twice.
    const predicted = whole <= trusted ? whole : Math.min(whole / 64, trusted);
    const step = share >= 1 && rows > 1 ? needed : Math.ceil(1.25 * needed);
    const hoped = share >= 1 ? step : Math.max(Math.ceil(1.05 * predicted + 64), step);
    this.grown = true;
    // A dense start can predict far more than there will be.
    if (this.resize(hoped) || (step < hoped && this.resize(step))) return;
    this.refused = true;
    throw new ClipspaceError('out-of-memory', `there is no memory for a result of ${grouped(needed)} rows`);
  }

  /** Appends one row to a view's result: the numbers of each column in turn. */
  append(viewIndex: number, share: number, columns: readonly (readonly number[])[]): void {
    this.reserve(1, share);
    for (let i = 0; i < columns.length; i++) {
      const { length } = columns[i];
      for (let j = 0; j < length; j++) this.arrays[i][this.length * length + j] = columns[i][j];
    }
    this.length++;
    this.counts[viewIndex]++;
  }

  /** Gives a function that forgets the rows appended after now, for a part of a call that is repeated. */
  mark(): () => void {
    const { length } = this;
    const counts = [...this.counts];
    return (): void => {
      this.length = length;
      for (const [i, count] of counts.entries()) this.counts[i] = count;
    };
  }

  /** Starts again, for a call that is repeated. */
  clear(): void {
    this.length = 0;
    this.counts.fill(0);
  }

  /** One result for each view, with arrays of exactly its length. */
  results<R>(): R[] {
    if (this.grown && this.capacity > 2 * this.length + 1024) this.resize(this.length);
    const results: R[] = [];
    let first = 0;
    for (const count of this.counts) {
      const result: Record<string, number | Numbers> = { count };
      for (let i = 0; i < this.columns.length; i++) {
        const { name, width } = this.columns[i];
        result[name] = this.arrays[i].subarray(first * width, (first + count) * width);
      }
      results.push(result as R);
      first += count;
    }
    return results;
  }

  /** Gives false, and changes nothing, if there is no memory. */
  private resize(rows: number): boolean {
    let arrays: Numbers[];
    try {
      arrays = this.columns.map(({ type, width }) => new type(rows * width));
    } catch {
      return false;
    }
    this.columns.forEach(({ width }, i) => {
      arrays[i].set(this.arrays[i].subarray(0, this.length * width));
      this.arrays[i] = arrays[i];
    });
    this.capacity = rows;
    return true;
  }
}
