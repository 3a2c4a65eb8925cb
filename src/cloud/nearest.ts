// The nearest point in each pixel, of a cloud of any size, in memory that depends on the picture alone.
import { EMPTY } from '../core/image.js';
import type { DepthImage, View } from '../core/types.js';
import type { Engine } from '../engine/types.js';
import type { AttributeArray, Attributes, FileGeometry, GeometryChunk } from '../io/index.js';
import type { Part } from './records.js';

/** What every job on a view works with. */
export interface Stage {
  engine: Engine;
  view: View;
  signal: AbortSignal | undefined;
  /** Set if a pass may skip what the view does not need. */
  part?: Part;
}

/** Points that have been drawn. */
export interface Drawn {
  /** The image of all that was added. */
  finish(): Promise<DepthImage>;
  /** The points that are nearest in their pixels. It uses up what was kept, so it is called once, last. */
  nearest(): Promise<FileGeometry>;
}

/** A call of `rasterize` takes time for every pixel, so it is given many chunks at once. */
const BATCH = 2 ** 20;

/** The positions, and then some attributes, each with its number of values for a point. */
type Table = { values: AttributeArray; width: number }[];

function tableOf(names: string[], length: number): Table {
  const column = (name: string): Table[0] =>
    name === 'color'
      ? { values: new Uint8Array(3 * length), width: 3 }
      : { values: new Float64Array(length), width: 1 };
  return [{ values: new Float64Array(3 * length), width: 3 }, ...names.map(column)];
}

function copyRow(from: Table, row: number, to: Table, place: number): void {
  for (let column = 0; column < from.length; column++) {
    const { values, width } = from[column];
    for (let i = 0; i < width; i++) to[column].values[width * place + i] = values[width * row + i];
  }
}

/** Draws chunks into one depth image. Given the `names` of attributes, it keeps each pixel's point with those too. */
export class Drawing implements Drawn {
  private readonly batch: Table;
  private winners: Table | undefined;
  private image: DepthImage | undefined;
  private first = 0;
  private count = 0;

  constructor(
    private readonly stage: Stage,
    private readonly pointSize: number,
    private readonly names?: string[],
  ) {
    this.batch = tableOf(names ?? [], BATCH);
  }

  async add({ first, positions, attributes }: GeometryChunk): Promise<void> {
    const columns = [positions, ...(this.names ?? []).map((name) => attributes[name] as AttributeArray)];
    for (let start = 0, length = positions.length / 3; start < length; ) {
      // A batch holds consecutive points.
      if (this.count === BATCH || (this.count > 0 && this.first + this.count !== first + start)) await this.flush();
      if (this.count === 0) this.first = first + start;
      const end = Math.min(length, start + BATCH - this.count);
      for (const [i, { values, width }] of this.batch.entries()) {
        values.set(columns[i].subarray(width * start, width * end), width * this.count);
      }
      this.count += end - start;
      start = end;
    }
  }

  async finish(): Promise<DepthImage> {
    return this.image && this.count === 0 ? this.image : this.flush();
  }

  async nearest(): Promise<FileGeometry> {
    const { sources } = await this.finish();
    const winners = this.winners as Table;
    let count = 0;
    for (let pixel = 0; pixel < sources.length; pixel++) {
      if (sources[pixel] !== EMPTY) copyRow(winners, pixel, winners, count++);
    }
    const [positions, ...columns] = winners.map(({ values, width }) => values.subarray(0, width * count));
    const attributes: Attributes = Object.fromEntries((this.names ?? []).map((name, i) => [name, columns[i]]));
    return { positions: positions as Float64Array, attributes };
  }

  private async flush(): Promise<DepthImage> {
    const { batch, first, count, pointSize, names } = this;
    const { engine, view, signal } = this.stage;
    const options = { pointSize, signal, accumulate: true, firstSource: first, into: this.image };
    this.image = await engine.rasterize({ positions: batch[0].values as Float64Array, count }, view, options);
    this.count = 0;
    if (!names) return this.image;
    const { sources } = this.image;
    this.winners ??= tableOf(names, sources.length);
    for (let pixel = 0; pixel < sources.length; pixel++) {
      const row = sources[pixel] - first;
      if (row >= 0 && row < count) copyRow(batch, row, this.winners, pixel);
    }
    return this.image;
  }
}
