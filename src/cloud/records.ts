import type { VertexChunk } from '../io/geometry/chunk.js';
import type { LasHeader } from '../io/geometry/las/header.js';
import type { LasMetadata } from '../io/geometry/las/metadata.js';
import { decodePoints } from '../io/geometry/las/points.js';
import type { LasRecords } from '../io/geometry/las/records.js';
import type { ReadChunksOptions } from '../io/index.js';

/** What a pass is for, so that it may skip the rest. */
export type Part = Pick<ReadChunksOptions, 'view' | 'detail'>;

/**
 * One pass over the raw records of a LAS or LAZ file, withheld points included. `task` goes to `onProgress`.
 * If `attributes` are named, fields other than those, positions and flags may hold anything. `part` is as for `chunks`.
 */
export type RecordPass = (task: string, attributes?: readonly string[], part?: Part) => AsyncIterable<LasRecords>;

/** By cloud, of those that have records. A copy of a cloud has none, since it may have other `chunks`. */
export const recordPasses: WeakMap<object, RecordPass> = new WeakMap();

/** By cloud, of those of several files that all have records. The header changes from file to file within a pass. */
export const tiledRecords: WeakMap<object, { pass: RecordPass; headers: readonly LasHeader[] }> = new WeakMap();

/** By cloud, of those that leave withheld points out: what a whole pass over the records tells their number to. */
export const withheldTallies: WeakMap<object, (count: number) => void> = new WeakMap();

/** A LAS or LAZ file of a cloud. It is `whole` unless the cloud was opened with only some attributes. */
export type LasFile = LasMetadata & { whole: boolean };

/** By cloud: each of its files, with nothing for one of another format. */
export const lasFiles: WeakMap<object, () => Promise<(LasFile | undefined)[]>> = new WeakMap();

/** By the positions of a chunk that was read with all attributes: a copy of its records, for a writer. */
export const chunkRecords: WeakMap<object, LasRecords> = new WeakMap();

/** Decodes batches, and notes each chunk's records. */
export async function* decodeKeepingRecords(batches: AsyncIterable<LasRecords>): AsyncGenerator<VertexChunk, void> {
  for await (const batch of batches) {
    const chunk = decodePoints(batch);
    chunkRecords.set(chunk.positions, { ...batch, bytes: new Uint8Array(batch.bytes) });
    yield chunk;
  }
}
