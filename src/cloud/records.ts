import type { LasHeader } from '../io/geometry/las/header.js';
import type { LasRecords } from '../io/geometry/las/records.js';

/**
 * One pass over the raw records of a LAS or LAZ file, withheld points included. `task` goes to `onProgress`.
 * If `attributes` are named, fields other than those, positions and flags may hold anything.
 */
export type RecordPass = (task: string, attributes?: readonly string[]) => AsyncIterable<LasRecords>;

/** By cloud, of those that have records. A copy of a cloud has none, since it may have other `chunks`. */
export const recordPasses: WeakMap<object, RecordPass> = new WeakMap();

/** By cloud, of those of several files that all have records. The header changes from file to file within a pass. */
export const tiledRecords: WeakMap<object, { pass: RecordPass; headers: readonly LasHeader[] }> = new WeakMap();

/** By cloud, of those that leave withheld points out: what a whole pass over the records tells their number to. */
export const withheldTallies: WeakMap<object, (count: number) => void> = new WeakMap();
