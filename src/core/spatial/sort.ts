// Sorts points along a Morton curve, by a stable radix sort from the most significant digit down. Points move with their
// keys, so after the first digit all work is in the cache. Each bucket is keyed by its own box, so that a stray point far
// off, or a dense knot, costs a digit more and not the order.
import type { Call } from '../call.js';
import { GRID_REACH, type Grid } from '../constants.js';
import { grouped } from '../errors.js';
import { type Stream, ZERO } from '../geometry.js';
import type { Box } from '../instances.js';
import { allocate } from '../output.js';
import type { Packer } from '../packer.js';
import { Cells, MOST_BITS, measureRecords, type Values } from './cells.js';

/** Four words for each point: x, y and z as they are stored, and its index in the caller's order. */
export interface Sorted {
  words: Int32Array;
  values: Values;
  length: number;
  /** The finite points come first. */
  finite: number;
  encoding: 'absolute' | Grid;
}

/** Points that are packed at a time. */
const SLICE = 2 ** 16;
/** A digit for more points than a cache holds. More streams of writes than this would miss it too. */
const STREAMED_BITS = 10;
const CACHED = 2 ** 17;
/** So few points are left as they came. */
const LEAF = 48;

/** Turns a tally into the place where each bucket starts. */
function accumulate(tally: Uint32Array, buckets: number, first: number): void {
  for (let key = 0; key < buckets; key++) {
    const count = tally[key];
    tally[key] = first;
    first += count;
  }
}

function scatterPacked(
  from: Int32Array,
  count: number,
  first: number,
  keys: Uint16Array,
  next: Uint32Array,
  to: Int32Array,
): void {
  for (let i = 0; i < count; i++) {
    const at = 4 * next[keys[i]]++;
    to[at] = from[3 * i];
    to[at + 1] = from[3 * i + 1];
    to[at + 2] = from[3 * i + 2];
    to[at + 3] = first + i;
  }
}

function scatterRecords(from: Int32Array, count: number, keys: Uint16Array, next: Uint32Array, to: Int32Array): void {
  for (let i = 0; i < count; i++) {
    const at = 4 * next[keys[i]]++;
    to[at] = from[4 * i];
    to[at + 1] = from[4 * i + 1];
    to[at + 2] = from[4 * i + 2];
    to[at + 3] = from[4 * i + 3];
  }
}

/** Adds the start and end of each bucket that needs another digit. `ends` is what a scatter leaves of its starts. */
function listBuckets(ends: Uint32Array, buckets: number, first: number, pending: number[]): void {
  for (let key = 0; key < buckets; first = ends[key++]) if (ends[key] - first > LEAF) pending.push(first, ends[key]);
}

/** `box` is around the stream's finite vertices. */
export async function sortPoints(
  stream: Stream,
  box: Box,
  encoding: 'absolute' | Grid,
  packer: Packer,
  call: Call,
): Promise<Sorted> {
  const { length } = stream;
  const what = `sorting ${grouped(length)} points`;
  const valuesOf = (words: Int32Array): Values => (encoding === 'absolute' ? new Float32Array(words.buffer) : words);
  const [words, keys] = allocate(what, () => [new Int32Array(4 * length), new Uint16Array(length)] as const);
  const values = valuesOf(words);
  const cells = new Cells(encoding === 'absolute' ? [1, 1, 1] : encoding.step);
  const tally = new Uint32Array(2 ** MOST_BITS + 1);

  const reach = (axis: number): number => (encoding !== 'absolute' && encoding.step[axis % 3] > 0 ? GRID_REACH + 1 : 0);
  const stored = encoding === 'absolute' ? box : [0, 1, 2, 3, 4, 5].map((i) => (i < 3 ? -reach(i) : reach(i)));
  cells.cut(box[0] <= box[3] ? stored : [0, 0, 0, 0, 0, 0], STREAMED_BITS);
  const slice = new Int32Array(3 * Math.min(length, SLICE));
  const packed = valuesOf(slice);
  const next = new Uint32Array(cells.count + 1);
  for (const moving of [false, true]) {
    for (let first = 0; first < length; first += SLICE) {
      const count = Math.min(SLICE, length - first);
      packer.pack(stream, first, count, encoding === 'absolute' ? ZERO : encoding, slice);
      if (moving) scatterPacked(slice, count, first, keys.subarray(first), next, words);
      else cells.key(packed, 0, 3, count, keys.subarray(first), next);
      if (call.advance(0, count)) await call.pause();
    }
    if (!moving) accumulate(next, next.length, 0);
  }
  const finite = next[cells.count - 1];

  const pending: number[] = [];
  listBuckets(next, cells.count, 0, pending);
  const own = new Float64Array(6);
  let spare = new Int32Array(0);
  while (pending.length > 0) {
    const [first, end] = pending.splice(-2);
    const count = end - first;
    measureRecords(values, first, end, own);
    if (own[0] === own[3] && own[1] === own[4] && own[2] === own[5]) continue;
    if (spare.length < 4 * count)
      spare = allocate(what, () => new Int32Array(4 * (count > CACHED ? count : 2 * count)));
    cells.cut(own, count > CACHED ? STREAMED_BITS : Math.min(MOST_BITS, 31 - Math.clz32(count)));
    tally.fill(0, 0, cells.count);
    cells.key(values, 4 * first, 4, count, keys, tally);
    accumulate(tally, cells.count, first);
    spare.set(words.subarray(4 * first, 4 * end));
    scatterRecords(spare, count, keys, tally, words);
    listBuckets(tally, cells.count, first, pending);
    if (call.advance(0, count)) await call.pause();
  }
  return { words, values, length, finite, encoding };
}
