import { type Output, rowBytes } from '../core/output.js';
import type { Cull } from '../core/types.js';
import type { GpuJob } from './batches.js';
import type { Flight, Runner } from './runner.js';

export const COMPACTION = ['mask', 'scan', 'scatter'] as const;

/**
 * `project`, `clipLines` and `clipTriangles`, which differ only in their WGSL. Rows are counted first, so that
 * memory is held, and bytes are read back, only for the survivors.
 */
export function compact(runner: Runner, job: GpuJob, cull: Cull, output: Output): Promise<void> {
  const sizes = output.columns.map(rowBytes);
  // As many bytes at a time as a batch of points can give.
  const window = Math.floor((20 * runner.batchSize) / sizes.reduce((a, b) => a + b));

  return runner.run(job, { stages: COMPACTION, space: 'screen', cull, culling: true }, async (flight) => {
    const { slot, batch, before } = flight;
    const total = await count(flight, output.counts);
    for (let firstRow = 0; firstRow < total; firstRow += window) {
      const capacity = Math.min(window, total - firstRow);
      job.call.check();
      await slot.submit({
        prepare: (stamp) => slot.pass.configure({ stamp, firstRow, capacity }),
        compute(encoder) {
          const regions = slot.outputs(sizes.map((bytes) => bytes * capacity));
          const buffers = regions.map(({ buffer }) => buffer);
          slot.pass.dispatch(encoder, 'scatter', buffers);
          return regions;
        },
        after: before,
        receive(mapped, offsets) {
          job.call.check();
          output.reserve(total - firstRow, job.call.share(batch.progress));
          output.columns.forEach(({ type, width }, i) => {
            output.arrays[i].set(new type(mapped, offsets[i], width * capacity), width * output.length);
          });
          output.length += capacity;
        },
      });
    }
  });
}

/** Masks and scans a batch, adds its rows to each view's count, and gives their sum. */
async function count({ slot, batch, load }: Flight, counts: number[]): Promise<number> {
  const { pass } = slot;
  let total = 0;
  await slot.submit({
    prepare(stamp) {
      load();
      pass.configure({ stamp });
    },
    compute(encoder) {
      pass.dispatch(encoder, 'mask');
      pass.dispatch(encoder, 'scan');
      return [{ buffer: pass.offsets.reserve(), offset: 0, bytes: 4 * (pass.tiles + 1) }];
    },
    receive(mapped, [at]) {
      const offsets = new Uint32Array(mapped, at, pass.tiles + 1);
      batch.runs.forEach(({ viewIndex }, i) => {
        counts[viewIndex] += offsets[pass.starts[i + 1]?.firstTile ?? pass.tiles] - offsets[pass.starts[i].firstTile];
      });
      total = offsets[pass.tiles];
    },
  });
  return total;
}
