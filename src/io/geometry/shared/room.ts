import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import type { Scalar } from '../../bytes/scalars.js';
import type { AttributeArray } from '../../types.js';

/** Gives the array for a block's next column, of `width` numbers a record. Every block asks for the same columns in turn. */
export type Place = (type: Scalar, width: number) => AttributeArray;

/** Places the block of `count` records from record `first` on. */
export type Room = (first: number, count: number) => Place;

/**
 * Memory for the `records` of `stride` bytes that come next. If all will be `kept`, and the file is known to be long enough
 * for them, the blocks of a column are parts of one array: touching new memory twice would cost more than the parsing.
 */
export function roomFor(reader: ByteReader, records: number, stride: number, kept: boolean): Room {
  const fits = records <= LIMITS.vertices && reader.position + records * stride <= (reader.size ?? 0);
  if (!kept || !fits) return (_, count) => (type, width) => new type.array(count * width);
  const columns: AttributeArray[] = [];
  return (first, count) => {
    let next = 0;
    return (type, width) => {
      columns[next] ??= new type.array(records * width);
      return columns[next++].subarray(first * width, (first + count) * width);
    };
  };
}

/** The array that `parts` were cut from, if they are all of it, in order. */
export function reunite<T extends AttributeArray>(parts: readonly T[]): T | undefined {
  const { buffer, constructor: type } = parts[0];
  let end = 0;
  for (const part of parts) {
    if (part.buffer !== buffer || part.byteOffset !== end) return undefined;
    end += part.byteLength;
  }
  return end === buffer.byteLength ? new (type as new (buffer: ArrayBufferLike) => T)(buffer) : undefined;
}
