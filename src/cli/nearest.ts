// The nearest point in each pixel, of a file of any size, in memory that depends on the picture alone.
import { EMPTY } from '../core/image.js';
import type { DepthImage } from '../core/types.js';
import type { AttributeArray, Attributes, FileGeometry } from '../io/types.js';
import type { Scene } from './scene.js';
import { keepOf } from './upright.js';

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

/** Draws the whole file into one image. After each batch, `drawn` gets its rows, and the index of the first. */
export async function rasterizeFile(
  { cloud, view, engine }: Scene,
  pointSize: number,
  names: string[] = [],
  drawn?: (image: DepthImage, batch: Table, first: number) => void,
): Promise<DepthImage> {
  const batch = tableOf(names, BATCH);
  const options = { pointSize, keep: keepOf(view), accumulate: true };
  let image: DepthImage | undefined;
  let firstSource = 0;
  let count = 0;
  const flush = async (): Promise<DepthImage> => {
    const positions = batch[0].values as Float64Array;
    image = await engine.rasterize({ positions, count }, view, { ...options, firstSource, into: image });
    drawn?.(image, batch, firstSource);
    firstSource += count;
    count = 0;
    return image;
  };
  for await (const { positions, attributes } of cloud.chunks('Drawing')) {
    const columns = [positions, ...names.map((name) => attributes[name] as AttributeArray)];
    for (let start = 0, length = positions.length / 3; start < length; ) {
      if (count === BATCH) await flush();
      const end = Math.min(length, start + BATCH - count);
      for (const [i, { values, width }] of batch.entries()) {
        values.set(columns[i].subarray(width * start, width * end), width * count);
      }
      count += end - start;
      start = end;
    }
  }
  return flush();
}

/** A cloud of the points that are nearest in their pixels, with those of the attributes `wanted` that the file has. */
export async function nearestPoints(scene: Scene, wanted: string[]): Promise<FileGeometry> {
  const names = wanted.filter((name) => Object.hasOwn(scene.cloud.head.attributes, name));
  let winners: Table = [];
  const { sources } = await rasterizeFile(scene, 1, names, ({ sources }, batch, first) => {
    if (first === 0) winners = tableOf(names, sources.length);
    for (let pixel = 0; pixel < sources.length; pixel++) {
      if (sources[pixel] >= first && sources[pixel] !== EMPTY) copyRow(batch, sources[pixel] - first, winners, pixel);
    }
  });
  let count = 0;
  for (let pixel = 0; pixel < sources.length; pixel++) {
    if (sources[pixel] !== EMPTY) copyRow(winners, pixel, winners, count++);
  }
  const [positions, ...columns] = winners.map(({ values, width }) => values.subarray(0, width * count));
  const attributes: Attributes = Object.fromEntries(names.map((name, i) => [name, columns[i]]));
  return { positions: positions as Float64Array, attributes };
}
