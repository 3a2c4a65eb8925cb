import { type Output, rowBytes } from '../core/output.js';
import type { GpuJob } from './batches.js';
import { outputsOf } from './pass.js';
import type { PendingBatch, Runner } from './runner.js';

/** Gives the rows of an ordered compaction. They are counted first, so that only the survivors are read back. */
export function readVisible(runner: Runner, job: GpuJob, output: Output): Promise<void> {
  const sizes = output.columns.map(rowBytes);
  // As many bytes at a time as a batch of points can give.
  const window = Math.floor((20 * runner.batchSize) / sizes.reduce((a, b) => a + b));

  return runner.run(job, async (work) => {
    const { slot, batch, kernels, before } = work;
    const total = await count(work, output.counts);
    for (let firstRow = 0; firstRow < total; firstRow += window) {
      const capacity = Math.min(window, total - firstRow);
      job.call.check();
      await slot.submit({
        prepare: (stamp) => slot.pass.configure({ stamp, firstRow, capacity }),
        compute(encoder) {
          const regions = slot.outputs(sizes.map((bytes) => bytes * capacity));
          const buffers = regions.map(({ buffer }) => buffer);
          slot.pass.dispatch(encoder, kernels[2], outputsOf(output.columns, buffers));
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
async function count({ slot, batch, kernels: [mask, scan], load }: PendingBatch, counts: number[]): Promise<number> {
  const { pass } = slot;
  let total = 0;
  await slot.submit({
    prepare(stamp) {
      load();
      pass.configure({ stamp });
    },
    compute(encoder) {
      pass.dispatch(encoder, mask);
      pass.dispatch(encoder, scan);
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
