// What the host does to input before any kernel reads it. `wasm/packer.ts` does the same in SIMD.

import { BLOCK } from './bounds.js';
import type { Grid } from './constants.js';
import { finiteInFloat32, gather, type Stream, ZERO } from './geometry.js';
import { type Frustum, type Instances, mayBeSeen } from './instances.js';
import { GRID_HOLE } from './layout.js';

export interface Packer {
  /** Writes float32 offsets from an origin, which is subtracted in float64 unless it is `ZERO`, or grid integers. */
  pack(stream: Stream, first: number, count: number, form: readonly number[] | Grid, out: Int32Array): void;
  /**
   * Writes the box of each block from vertex `first` to `end`, over its finite vertices and the next block's first.
   * Tells whether float32 holds those exactly.
   */
  measure(stream: Stream, first: number, end: number, boxes: Float64Array): boolean;
  /** Checks the instances `first` to `end`, lists in `out` those that may be seen, and gives their number. */
  cull(instances: Instances, first: number, end: number, frustum: Frustum, out: Uint32Array): number;
}

export function isGrid(form: readonly number[] | Grid): form is Grid {
  return 'step' in form;
}

/** Grid steps in one unit of each axis. */
export function densityOf({ step }: Grid): number[] {
  return step.map((size) => (size > 0 ? 1 / size : 0));
}

const block = /* @__PURE__ */ new Float64Array(3 * (BLOCK + 1));

/** The reference's, and for where WebAssembly cannot start. */
export const PLAIN_PACKER: Packer = {
  pack(stream, first, count, form, out) {
    if (!isGrid(form)) return gather(stream, first, count, form, new Float32Array(out.buffer, out.byteOffset), 0);
    const density = densityOf(form);
    for (let done = 0; done < count; done += BLOCK) {
      const length = Math.min(BLOCK, count - done);
      gather(stream, first + done, length, ZERO, block, 0);
      for (let at = 0; at < 3 * length; at += 3) {
        for (let axis = 0; axis < 3; axis++) {
          out[3 * done + at + axis] = Math.floor((block[at + axis] - form.centre[axis]) * density[axis] + 0.5);
        }
        if (!finiteInFloat32(block[at], block[at + 1], block[at + 2])) out[3 * done + at] = GRID_HOLE;
      }
    }
  },

  measure(stream, first, end, boxes) {
    let narrow = true;
    for (let start = first; start < end; start += BLOCK) {
      const length = Math.min(BLOCK + 1, stream.length - start);
      gather(stream, start, length, ZERO, block, 0);
      for (let at = 0, box = (6 * start) / BLOCK; at < 3 * length; at += 3) {
        if (!finiteInFloat32(block[at], block[at + 1], block[at + 2])) continue;
        for (let axis = 0; axis < 3; axis++) {
          const value = block[at + axis];
          boxes[box + axis] = Math.min(boxes[box + axis], value);
          boxes[box + axis + 3] = Math.max(boxes[box + axis + 3], value);
          narrow &&= Math.fround(value) === value;
        }
      }
    }
    return narrow;
  },

  cull(instances, first, end, frustum, out) {
    let kept = 0;
    for (let i = first; i < end; i++) if (mayBeSeen(instances, i, frustum)) out[kept++] = i;
    return kept;
  },
};
