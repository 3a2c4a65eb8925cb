// Decoding is most of the cost of a LAZ file, so a job of several passes should pay for about one.
import { Call } from '../core/call.js';
import { MiB } from '../io/bytes/limits.js';
import type { LasHeader } from '../io/geometry/las/header.js';
import type { LazReading } from '../io/geometry/las/laz-ahead.js';
import type { LasRecords } from '../io/geometry/las/records.js';
import type { Sight } from '../io/geometry/sight.js';
import type { GeometryChunk } from '../io/index.js';
import { samplePoints } from './sample.js';

/** The most decoded records that are kept from one pass for the next. */
const KEPT_BYTES = 64 * MiB;
/** Of each chunk of a larger file, the share that framing decodes: about a scan line of an aerial survey. */
const SAMPLE_SHARE = 1 / 32;
/** The starts of fewer chunks than this may all lie on one rim or scan line. */
const LEAST_PLACES = 16;
/** How far a sample may end from a side of the bounds, as a share of its longest side. Framing leaves more margin. */
const SLACK = 0.04;
/** Land is flat if its height is under this share of its shorter side, and under twice that with its strays. */
const FLAT = 0.2;

/** An open LAS or LAZ file. */
interface RecordFile {
  signal?: AbortSignal;
  onProgress?(share: number, task: string): void;
  header(): Promise<LasHeader>;
  read(task: string, reading: LazReading, sight?: Sight): AsyncIterable<LasRecords>;
  /** Records as the cloud would give them, with the attributes named, or else with all of its own. */
  chunksOf(batches: AsyncIterable<LasRecords>, attributes?: readonly string[]): AsyncIterable<GeometryChunk>;
}

/** By cloud, of those that have records. */
export const lazPasses: WeakMap<object, LazPasses> = new WeakMap();

/** Says that the cloud's next pass will not be its last, so that what it decodes is worth keeping. */
export function expectAnotherPass(cloud: object): void {
  const passes = lazPasses.get(cloud);
  if (passes) passes.again = true;
}

/** The passes over one file's records. Those of plain LAS are just read. */
export class LazPasses {
  again = false;
  private readonly file: RecordFile;
  private kept: LasRecords[] | undefined;

  constructor(file: RecordFile) {
    this.file = file;
  }

  /** All records. If `attributes` are named, the others may hold anything. */
  async *whole(task: string, attributes?: readonly string[]): AsyncIterable<LasRecords> {
    const { again, kept } = this;
    this.again = false;
    if (!again) this.kept = undefined;
    if (kept) return yield* this.replay(kept, task);
    const copies: LasRecords[] = [];
    // The next pass may want other attributes.
    for await (const batch of this.file.read(task, { attributes: again ? undefined : attributes })) {
      if (again && batch.header.compressed && fits(batch.header)) copies.push({ ...batch, bytes: batch.bytes.slice() });
      yield batch;
    }
    if (copies.length > 0) this.kept = copies;
  }

  /** The records of a COPC file that a view needs. Nothing is kept of them, since the next pass may need others. */
  part(task: string, attributes: readonly string[] | undefined, sight: Sight): AsyncIterable<LasRecords> {
    if (this.kept && sight.detail === undefined) return this.whole(task, attributes);
    this.again = false;
    this.kept = undefined;
    return this.file.read(task, { attributes }, sight);
  }

  /**
   * A sample for framing, from the first points of every chunk. Nothing if a whole pass is cheap or will be kept, or
   * if those points may not stand for the rest: they come from few places, or do not span the header's bounds.
   */
  async sample(task: string): Promise<Float64Array | undefined> {
    const header = await this.file.header();
    if (!header.compressed || fits(header)) return undefined;
    const heads = this.file.read(task, { share: SAMPLE_SHARE, attributes: [] });
    let places = 0;
    async function* counted(): AsyncIterable<LasRecords> {
      for await (const head of heads) {
        places++;
        yield head;
      }
    }
    const sample = await samplePoints(this.file.chunksOf(counted(), []));
    return places >= LEAST_PLACES && spans(sample, header) ? sample : undefined;
  }

  async count(): Promise<number> {
    return (await this.file.header()).count;
  }

  /** About that share of the points: the first of every chunk, or of plain LAS a few from everywhere. */
  async *preview(task: string, share: number): AsyncIterable<GeometryChunk> {
    const { compressed } = await this.file.header();
    const batches = this.file.read(task, { share });
    yield* this.file.chunksOf(compressed ? batches : thinned(batches, share));
  }

  private async *replay(batches: LasRecords[], task: string): AsyncIterable<LasRecords> {
    const { signal, onProgress } = this.file;
    const call = new Call((done) => onProgress?.(done / batches[0].header.count, task));
    for (const batch of batches) {
      signal?.throwIfAborted();
      yield batch;
      if (call.advance(batch.count)) await call.pause();
    }
    signal?.throwIfAborted();
    call.report();
  }
}

async function* thinned(batches: AsyncIterable<LasRecords>, share: number): AsyncIterable<LasRecords> {
  for await (const { header, bytes, count: all } of batches) {
    const { recordLength: size } = header;
    const count = Math.ceil(share * all);
    const kept = new Uint8Array(count * size);
    for (let i = 0; i < count; i++) {
      // Steps of the golden ratio, since even steps may keep to one laser of a scanner.
      const from = size * Math.floor(((i + ((i * 0.618034) % 1)) * all) / count);
      kept.set(bytes.subarray(from, from + size), i * size);
    }
    yield { header, bytes: kept, count };
  }
}

function fits({ count, recordLength }: LasHeader): boolean {
  return count * recordLength <= KEPT_BYTES;
}

/** Whether packed positions reach each side of the bounds. Over flat land, strays set the height, so it is not asked. */
export function spans(positions: Float64Array, { min, max }: Pick<LasHeader, 'min' | 'max'>): boolean {
  const [low, high] = [Infinity, -Infinity].map((start) => [start, start, start]);
  for (let at = 0; at < positions.length; at++) {
    low[at % 3] = Math.min(low[at % 3], positions[at]);
    high[at % 3] = Math.max(high[at % 3], positions[at]);
  }
  const [x, y, z] = high.map((value, axis) => value - low[axis]);
  const slack = SLACK * Math.max(x, y, z);
  const axes = Math.max(z, (max[2] - min[2]) / 2) < FLAT * Math.min(x, y) ? [0, 1] : [0, 1, 2];
  return axes.every((axis) => Math.abs(low[axis] - min[axis]) <= slack && Math.abs(high[axis] - max[axis]) <= slack);
}
