// Cuts sorted points into blocks. Within a block they are stored in bit-reversed order, so that any prefix of it is an
// even sample of the whole.
import { type Bounds, buildBounds, emptyBoxes } from '../bounds.js';
import type { Call } from '../call.js';
import { measureRecords } from './cells.js';
import type { Sorted } from './sort.js';

export const SPATIAL_BLOCK = 4096;
/** A block is measured in runs of so many points. */
const RUN = 256;

/** What a view needs in order to choose among the blocks of a spatial upload. */
export interface Blocks {
  bounds: Bounds;
  /** For each block, the area that it shows along x, y and z, and then its length. */
  sizes: Float64Array;
}

/**
 * The curve jumps now and then, and a box across a jump is mostly empty. So a block's size is that of its runs, with
 * the largest quarter taken to be like the rest.
 */
function sizeOf(runs: Float64Array): number {
  const kept = runs.sort().subarray(0, Math.ceil(0.75 * runs.length));
  return (kept.reduce((sum, size) => sum + size, 0) * runs.length) / kept.length;
}

export async function measureSorted({ values, length, finite, encoding }: Sorted, call: Call): Promise<Blocks> {
  const count = Math.max(1, Math.ceil(length / SPATIAL_BLOCK));
  const boxes = emptyBoxes(count);
  const sizes = new Float64Array(4 * count);
  const run = new Float64Array(6);
  const measures = [0, 1, 2, 3].map(() => new Float64Array(SPATIAL_BLOCK / RUN));
  for (let block = 0, first = 0; first < finite; block++) {
    let runs = 0;
    for (; runs < SPATIAL_BLOCK / RUN && first < finite; runs++, first += RUN) {
      measureRecords(values, first, Math.min(finite, first + RUN), run);
      for (let axis = 0, at = 6 * block; axis < 3; axis++, at++) {
        if (encoding !== 'absolute') {
          // A step more on each side holds the points as they were given, too.
          run[axis] = encoding.centre[axis] + encoding.step[axis] * (run[axis] - 1);
          run[axis + 3] = encoding.centre[axis] + encoding.step[axis] * (run[axis + 3] + 1);
        }
        boxes[at] = Math.min(boxes[at], run[axis]);
        boxes[at + 3] = Math.max(boxes[at + 3], run[axis + 3]);
      }
      const [x, y, z] = [run[3] - run[0], run[4] - run[1], run[5] - run[2]];
      measures[0][runs] = y * z;
      measures[1][runs] = z * x;
      measures[2][runs] = x * y;
      measures[3][runs] = Math.max(x, y, z);
    }
    for (const [i, measure] of measures.entries()) sizes[4 * block + i] = sizeOf(measure.subarray(0, runs));
    if (call.advance(0, SPATIAL_BLOCK)) await call.pause();
  }
  return { bounds: buildBounds(boxes), sizes };
}

let reversed: Uint16Array | undefined;

/** For each place in a block of so many points, which of them it holds. */
function placesOf(count: number): Uint16Array {
  if (!reversed) {
    reversed = new Uint16Array(SPATIAL_BLOCK);
    for (let i = 1; i < SPATIAL_BLOCK; i++) reversed[i] = (reversed[i >> 1] >> 1) | (i & 1 ? SPATIAL_BLOCK / 2 : 0);
  }
  return count < SPATIAL_BLOCK ? reversed.filter((point) => point < count) : reversed;
}

/** Fills `out` with the positions, or the sources, of the stored points from `first` on, which begins a block. */
export function readSorted(
  { words, length }: Sorted,
  what: 'positions' | 'sources',
  first: number,
  out: Int32Array,
): void {
  for (let to = 0; to < out.length; first += SPATIAL_BLOCK) {
    const places = placesOf(length - first);
    if (what === 'sources') {
      for (let i = 0; i < places.length; i++) out[to++] = words[4 * (first + places[i]) + 3];
      continue;
    }
    for (let i = 0; i < places.length; i++, to += 3) {
      const from = 4 * (first + places[i]);
      out[to] = words[from];
      out[to + 1] = words[from + 1];
      out[to + 2] = words[from + 2];
    }
  }
}
