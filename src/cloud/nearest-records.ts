// As nearest.ts, for LAS records: the engine gets their integers, and only each pixel's winner is ever unpacked.
import { EMPTY } from '../core/image.js';
import { ScaledRecords } from '../core/records.js';
import type { DepthImage } from '../core/types.js';
import { MiB } from '../io/bytes/limits.js';
import type { LasHeader } from '../io/geometry/las/header.js';
import { LAYOUTS } from '../io/geometry/las/layouts.js';
import { decodePoints, hasWideColor, nextWithheld } from '../io/geometry/las/points.js';
import type { LasRecords } from '../io/geometry/las/records.js';
import { toColor8 } from '../io/geometry/shared/color.js';
import type { Attributes, FileGeometry } from '../io/index.js';
import type { Drawn, Stage } from './nearest.js';
import { decodeByRun, type Run } from './runs.js';

/** The attributes that a `RecordDrawing` can keep. They lie near a record's start, however long the record is. */
export const KEPT_ATTRIBUTES: readonly string[] = ['color', 'intensity', 'classification'];

/** A call of `rasterize` takes time for every pixel, so it is given many records at once. */
const BATCH_BYTES = 48 * MiB;
/** Pixels that are searched for winners at a time. */
const STRETCH = 2048;
const POSITION_BYTES = 12;
/** What every point format starts with, up to and with its class. */
const CORE_BYTES = 20;
const COLOR_BYTES = 6;

/** Draws all the records of a file or of several, in order, into one depth image. Given `names`, it keeps each pixel's point too. */
export class RecordDrawing implements Drawn {
  /** The points that were left out. */
  withheld = 0;
  private header!: LasHeader;
  private batch = new Uint8Array(0);
  private capacity = 0;
  /** The start of each pixel's record, in `words` 32-bit words. */
  private winners: Int32Array | undefined;
  private words = 0;
  private readonly runs: Run[] = [];
  private image: DepthImage | undefined;
  private first = 0;
  private count = 0;

  constructor(
    private readonly stage: Stage,
    private readonly withholds: boolean,
    private readonly pointSize: number,
    private readonly names?: string[],
    /** Of each file, if there are several. */
    private readonly headers?: readonly LasHeader[],
  ) {}

  /** It is called at least once, even for a file with no points. */
  async add(records: LasRecords): Promise<void> {
    if (records.header !== this.header) await this.open(records.header);
    const stride = this.header.recordLength;
    if (this.names?.includes('color')) this.runs[this.runs.length - 1].wideColor ||= hasWideColor(records);
    for (let start = 0; start < records.count; ) {
      if (this.count === this.capacity) await this.flush();
      const end = Math.min(records.count, start + this.capacity - this.count);
      this.append({ ...records, bytes: records.bytes.subarray(start * stride, end * stride), count: end - start });
      start = end;
    }
  }

  async finish(): Promise<DepthImage> {
    return this.image && this.count === 0 ? this.image : this.flush();
  }

  async nearest(): Promise<FileGeometry> {
    const { sources } = await this.finish();
    const winners = this.winners as Int32Array;
    const count = compact(winners, this.words, signed(sources));
    const decode = ({ header, wideColor }: Run, records: Int32Array, count: number): FileGeometry => {
      const short = { ...header, recordLength: 4 * this.words, extras: [] };
      const chunk = decodePoints({ header: short, bytes: new Uint8Array(records.buffer), count }, this.names);
      const attributes: Attributes = Object.fromEntries(chunk.attributes);
      if (chunk.color) attributes.color = toColor8(chunk.color, wideColor ? 0xffff : 0xff);
      return { positions: chunk.positions, attributes };
    };
    const { runs, words } = this;
    if (runs.length === 1 || count === 0) return decode(runs[0], winners, count);
    return decodeByRun(
      runs,
      sources.filter((source) => source !== EMPTY),
      winners,
      words,
      decode,
    );
  }

  /** Starts a file. Its records join the batch if they are laid out and scaled as those in it. */
  private async open(header: LasHeader): Promise<void> {
    if (this.runs.length === 0) {
      const headers = this.headers ?? [header];
      let [total, longest] = [0, 0];
      for (const { format, count, recordLength } of headers) {
        const { color } = LAYOUTS[format];
        const kept = color && this.names?.includes('color') ? color + COLOR_BYTES : CORE_BYTES;
        this.words = Math.max(this.words, Math.ceil(kept / 4));
        total += count * recordLength;
        longest = Math.max(longest, recordLength);
      }
      // The words that are kept of a record may reach past it.
      this.batch = new Uint8Array(Math.max(Math.min(total, BATCH_BYTES), longest) + 4 * this.words);
    } else if (this.count > 0 && !areAlike(header, this.header)) await this.flush();
    this.header = header;
    this.capacity = Math.floor((this.batch.length - 4 * this.words) / header.recordLength);
    this.runs.push({ header, first: this.first + this.count, wideColor: false });
  }

  /** A withheld point moves onto the one before it, to which it loses every pixel, since ties go to the lower index. */
  private append(records: LasRecords): void {
    const stride = this.header.recordLength;
    let start = 0;
    // At the start of a batch there is none before it, and the batch starts later instead.
    while (this.withholds && this.count === 0 && start < records.count && nextWithheld(records, start) === start)
      start++;
    this.first += start;
    this.withheld += start;
    this.batch.set(records.bytes.subarray(start * stride), this.count * stride);
    for (let row = start; this.withholds; row++) {
      row = nextWithheld(records, row);
      if (row === records.count) break;
      const at = (this.count + row - start) * stride;
      this.batch.copyWithin(at, at - stride, at - stride + POSITION_BYTES);
      this.withheld++;
    }
    this.count += records.count - start;
  }

  private async flush(): Promise<DepthImage> {
    const { batch: bytes, first, count, pointSize } = this;
    const { recordLength: stride, scale, offset } = this.header;
    const { engine, view, signal } = this.stage;
    const records = new ScaledRecords({ bytes, stride, count, scale, offset });
    const options = { pointSize, signal, accumulate: true, firstSource: first, into: this.image };
    this.image = await engine.rasterize(records, view, options);
    this.first += count;
    this.count = 0;
    if (!this.names) return this.image;
    this.winners ??= new Int32Array(this.words * this.image.sources.length);
    const batch = new DataView(bytes.buffer);
    const sources = signed(this.image.sources);
    const pixels = new Int32Array(STRETCH);
    for (let start = 0; start < sources.length; start += STRETCH) {
      const won = listWon(sources, start, Math.min(start + STRETCH, sources.length), first | 0, count, pixels);
      keepWinners(batch, stride, first | 0, sources, pixels.subarray(0, won), this.winners, this.words);
    }
    return this.image;
  }
}

function areAlike(a: LasHeader, b: LasHeader): boolean {
  const same = (key: 'scale' | 'offset'): boolean => a[key].every((value, axis) => value === b[key][axis]);
  return a.recordLength === b.recordLength && same('scale') && same('offset');
}

/** The same bits as small integers, which a loop need not box. */
function signed({ buffer, byteOffset, length }: Uint32Array): Int32Array {
  return new Int32Array(buffer, byteOffset, length);
}

/** Lists the pixels that a batch's points hold, with no branch to mispredict, and counts them. */
function listWon(
  sources: Int32Array,
  start: number,
  end: number,
  first: number,
  count: number,
  pixels: Int32Array,
): number {
  let won = 0;
  for (let pixel = start; pixel < end; pixel++) {
    pixels[won] = pixel;
    // Modulo 2³², an empty pixel and an earlier batch's point both fall outside this batch.
    const row = (sources[pixel] - first) | 0;
    won += (~row & (row - count)) >>> 31;
  }
  return won;
}

function keepWinners(
  batch: DataView,
  stride: number,
  first: number,
  sources: Int32Array,
  pixels: Int32Array,
  winners: Int32Array,
  words: number,
): void {
  // This loop is short, so many records' cache misses are under way at once, and the next finds them at hand.
  for (let i = 0; i < pixels.length; i++) {
    winners[words * pixels[i]] = batch.getInt32(((sources[pixels[i]] - first) | 0) * stride, true);
  }
  for (let i = 0; i < pixels.length; i++) {
    const from = ((sources[pixels[i]] - first) | 0) * stride;
    const to = words * pixels[i];
    for (let word = 1; word < words; word++) winners[to + word] = batch.getInt32(from + 4 * word, true);
  }
}

/** Closes the gaps that empty pixels leave, and counts the rest. */
function compact(winners: Int32Array, words: number, sources: Int32Array): number {
  const empty = EMPTY | 0;
  let count = 0;
  for (let pixel = 0; pixel < sources.length; pixel++) {
    const start = pixel;
    while (pixel < sources.length && sources[pixel] !== empty) pixel++;
    if (pixel > start) winners.copyWithin(words * count, words * start, words * pixel);
    count += pixel - start;
  }
  return count;
}
