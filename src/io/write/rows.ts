import { atMost, attached, describe, object, typeOf, whole } from '../../core/check.js';
import { grouped, invalid } from '../../core/errors.js';
import type { Points } from '../../core/types.js';
import { type Bytes, concat } from './bytes.js';

/**
 * A format of one row for each visible point, which can be written chunk by chunk in bounded memory:
 * write `header(0)`, then each chunk's `rows`, then `header(total)` over the first.
 */
export interface RowEncoder<Chunk extends PointChunk = PointChunk> {
  /** Its length is the same for every count. */
  header(count: number): Bytes;
  rows(chunk: Chunk): Bytes;
}

export interface PointChunk {
  /** What `project` gave for the chunk. */
  points: Points;
  /** The index in the whole cloud of the chunk's first vertex. */
  first: number;
}

/** The digits of the greatest count that a header may hold. */
export const COUNT_DIGITS = 16;

export function wholeFile<Chunk extends PointChunk>(encoder: RowEncoder<Chunk>, chunk: Chunk): Bytes {
  const rows = encoder.rows(chunk);
  return concat([encoder.header(chunk.points.count), rows]);
}

/** Checks that `array` is a typed array of one of `types`, with exactly `length` numbers. */
export function checkArray(array: ArrayLike<number>, field: string, types: string[], length: number): void {
  if (!ArrayBuffer.isView(array) || !types.includes(typeOf(array))) {
    throw invalid(`${field} is ${describe(array)}; expected a ${types.join(' or a ')}`);
  }
  attached(array, field);
  if (array.length !== length) {
    throw invalid(`${field} has ${grouped(array.length)} numbers; expected ${grouped(length)}`);
  }
}

export function checkChunk({ points, first }: PointChunk): void {
  const count = whole(object(points, 'points').count, 'points.count');
  if ('weights' in points) throw invalid('points holds segments or triangles; expected a result of project');
  checkArray(points.sources, 'points.sources', ['Uint32Array'], count);
  checkArray(points.screen, 'points.screen', ['Float32Array'], 4 * count);
  atMost(whole(first, 'first') + (points.sources[count - 1] ?? 0), 2 ** 32 - 1, 'the index of the last point');
}
