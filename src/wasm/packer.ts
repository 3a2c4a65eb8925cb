import { BLOCK } from '../core/bounds.js';
import { type Stream, ZERO } from '../core/geometry.js';
import { densityOf, isGrid, type Packer } from '../core/packer.js';
import { cull } from './operations/cull.js';
import type { Pool } from './pool.js';
import { tileLength, type Work } from './task.js';

type Own = Pick<Work, 'kernel' | 'columns' | 'deliver' | 'origin' | 'scale'> & { overhang?: number };

/** Packs, measures and culls in SIMD, on the pool's threads. */
export function simdPacker(pool: Pool): Packer {
  const run = (stream: Stream, first: number, end: number, own: Own): void => {
    const work: Work = { stream, encoding: 'absolute', space: 'clip', settings: {}, step: 1, overhang: 0, ...own };
    const most = tileLength(work);
    pool.run(work, first, end, own.overhang ? most - (most % BLOCK) : most, stream.length);
  };
  return {
    pack(stream, first, count, form, out) {
      const deliver: Work['deliver'] = (tile, heap, [at], rows) =>
        heap.read(at, 12 * rows, out, 12 * (tile.first - first));
      const how = isGrid(form)
        ? ({ kernel: 'quantize', origin: form.centre, scale: densityOf(form) } as const)
        : ({ kernel: 'pack', origin: form } as const);
      run(stream, first, first + count, { ...how, columns: [['INPUT', 12]], deliver });
    },

    measure(stream, first, end, boxes) {
      let narrow = true;
      run(stream, first, end, {
        kernel: 'measure',
        columns: [
          ['ROWS', 48],
          ['OUTCODES', 1],
        ],
        scale: ZERO,
        overhang: 1,
        deliver(tile, heap, [at, inexact], rows) {
          heap.read(at, 48 * rows, boxes, (48 * tile.first) / BLOCK);
          narrow &&= !heap.bytes.subarray(inexact, inexact + rows).includes(1);
        },
      });
      return narrow;
    },

    cull: (...given) => cull(pool, ...given),
  };
}
