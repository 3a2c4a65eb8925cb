// The table of chunks at the end of a LAZ file. Its coder is that of Said's "Introduction to Arithmetic Coding" (2004),
// as the LAZ specification applies it to integers; laz-perf has one, but does not export it.
import type { ByteReader } from '../../bytes/byte-reader.js';

const TABLE_HEADER_BYTES = 8;
/** An entry is two symbols of at most 15 bits each, and at most 23 plain bits. */
const MOST_ENTRY_BYTES = 7;
const MOST_CHUNKS = 2 ** 20;
export const MOST_TABLE_BYTES: number = TABLE_HEADER_BYTES + 4 + 2 * MOST_ENTRY_BYTES * MOST_CHUNKS;

/**
 * The bytes of each of `count` chunks of equal point counts, which run from the reader's position to the table at
 * `start`. Nothing if the source cannot seek, or if the table does not add up: the points can be read without it.
 */
export async function chunkSizes(reader: ByteReader, start: number, count: number): Promise<number[] | undefined> {
  if (start === Infinity || count > MOST_CHUNKS) return undefined;
  const bytes = await reader.peek(start, TABLE_HEADER_BYTES + 4 + MOST_ENTRY_BYTES * count);
  if (!bytes || bytes.length < TABLE_HEADER_BYTES) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const listed = view.getUint32(4, true);
  // An empty chunk may come last.
  if (view.getUint32(0, true) !== 0 || (listed !== count && listed !== count + 1)) return undefined;

  const differences = new IntegerDecoder(bytes.subarray(TABLE_HEADER_BYTES));
  let size = 0;
  const sizes = Array.from({ length: listed }, () => (size += differences.next()));
  const total = sizes.reduce((sum, each) => sum + each, 0);
  return total === start - reader.position && sizes.every((each) => each >= 0) ? sizes : undefined;
}

/** The chunks of a table that gives each one's points too. Nothing unless they run from `start` to `end` with `points` in all. */
export function varyingChunks(
  table: Uint8Array,
  start: number,
  end: number,
  points: number,
): { start: number; count: number }[] | undefined {
  if (table.length < TABLE_HEADER_BYTES) return undefined;
  const view = new DataView(table.buffer, table.byteOffset, table.length);
  const listed = view.getUint32(4, true);
  if (view.getUint32(0, true) !== 0 || listed > MOST_CHUNKS) return undefined;
  const differences = new IntegerDecoder(table.subarray(TABLE_HEADER_BYTES));
  const chunks = [];
  let [at, left] = [start, points];
  for (let i = 0, count = 0, size = 0; i < listed; i++) {
    count += differences.next(0);
    size += differences.next(1);
    if (count < 0 || size < 0) return undefined;
    if (count > 0) chunks.push({ start: at, count });
    at += size;
    left -= count;
  }
  return at === end && left === 0 ? chunks : undefined;
}

/** Adaptive odds of each symbol. */
class SymbolModel {
  /** Where each symbol's share of 2^15 starts. */
  readonly starts: number[] = [];
  private counts: number[];
  private period: number;
  private left: number;

  constructor(symbols: number) {
    this.counts = Array(symbols).fill(1);
    this.period = this.left = (symbols + 6) >> 1;
    this.share();
  }

  saw(symbol: number): void {
    this.counts[symbol]++;
    if (--this.left > 0) return;
    this.share();
    this.period = this.left = Math.min((5 * this.period) >> 2, 8 * (this.counts.length + 6));
  }

  private share(): void {
    const total = (): number => this.counts.reduce((sum, count) => sum + count);
    if (total() > 2 ** 15) this.counts = this.counts.map((count) => (count + 1) >> 1);
    const scale = Math.floor(2 ** 31 / total());
    let below = 0;
    for (const [symbol, count] of this.counts.entries()) {
      this.starts[symbol] = (scale * below) >>> 16;
      below += count;
    }
  }
}

/** Adaptive odds of a bit. */
class BitModel {
  /** Out of 2^13. */
  oddsOfZero = 2 ** 12;
  private zeros = 1;
  private total = 2;
  private period = 4;
  private left = 4;

  saw(bit: number): void {
    this.zeros += 1 - bit;
    this.total++;
    if (--this.left > 0) return;
    if (this.total > 2 ** 13) {
      this.zeros = (this.zeros + 1) >> 1;
      this.total = Math.max((this.total + 1) >> 1, this.zeros + 1);
    }
    this.oddsOfZero = (this.zeros * Math.floor(2 ** 31 / this.total)) >>> 18;
    this.period = this.left = Math.min((5 * this.period) >> 2, 64);
  }
}

/** An integer is its number of bits, then its top eight bits by a model for that number, then the rest plain. */
class IntegerDecoder {
  private readonly bytes: Uint8Array;
  private readonly widths = [new SymbolModel(33), new SymbolModel(33)];
  private readonly smallest = new BitModel();
  private readonly tops: SymbolModel[] = [];
  private at = 0;
  private value = 0;
  private range = 2 ** 32 - 1;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    while (this.at < 4) this.takeByte();
  }

  /** Each of two columns has its own odds of widths. */
  next(column = 0): number {
    const width = this.symbol(this.widths[column]);
    if (width === 0) return this.bit(this.smallest);
    if (width === 32) return -(2 ** 31);
    const plain = Math.max(width - 8, 0);
    this.tops[width] ??= new SymbolModel(2 ** (width - plain));
    const code = this.symbol(this.tops[width]) * 2 ** plain + this.plainBits(plain);
    return code >= 2 ** (width - 1) ? code + 1 : code + 1 - 2 ** width;
  }

  private symbol(model: SymbolModel): number {
    const { starts } = model;
    const unit = this.range >>> 15;
    let symbol = 0;
    while (symbol + 1 < starts.length && starts[symbol + 1] * unit <= this.value) symbol++;
    this.narrow(starts[symbol] * unit, symbol + 1 < starts.length ? starts[symbol + 1] * unit : this.range);
    model.saw(symbol);
    return symbol;
  }

  private bit(model: BitModel): number {
    const split = model.oddsOfZero * (this.range >>> 13);
    const bit = this.value < split ? 0 : 1;
    this.narrow(bit ? split : 0, bit ? this.range : split);
    model.saw(bit);
    return bit;
  }

  private plainBits(count: number): number {
    if (count === 0) return 0;
    if (count > 19) return this.plainBits(16) + 2 ** 16 * this.plainBits(count - 16);
    const unit = this.range >>> count;
    const bits = Math.floor(this.value / unit);
    this.narrow(bits * unit, (bits + 1) * unit);
    return bits;
  }

  private narrow(low: number, high: number): void {
    this.value -= low;
    for (this.range = high - low; this.range < 2 ** 24; this.range *= 256) this.takeByte();
  }

  private takeByte(): void {
    this.value = ((this.value << 8) | (this.bytes[this.at++] ?? 0)) >>> 0;
  }
}
