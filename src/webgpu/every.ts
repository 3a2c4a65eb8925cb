import type { Output } from '../core/output.js';
import type { GpuJob } from './batches.js';
import { outputsOf } from './pass.js';
import type { Runner } from './runner.js';

/** Gives a row for every element. */
export function readEvery(runner: Runner, job: GpuJob, output: Output): Promise<void> {
  return runner.run(job, ({ slot, batch, kernels, load, before }) => {
    const { pass } = slot;
    let rows = 0;
    return slot.submit({
      prepare(stamp) {
        rows = load();
        pass.configure({ stamp });
      },
      compute(encoder) {
        const regions = slot.outputs([16 * rows, 2 * rows]);
        const buffers = regions.map(({ buffer }) => buffer);
        pass.dispatch(encoder, kernels[0], outputsOf(output.columns, buffers));
        return regions;
      },
      after: before,
      receive(mapped, [positions, outcodes]) {
        job.call.check();
        batch.runs.forEach(({ viewIndex, count }, i) => {
          const { row } = pass.starts[i];
          output.arrays[0].set(new Float32Array(mapped, positions + 16 * row, 4 * count), 4 * output.length);
          output.arrays[1].set(new Uint16Array(mapped, outcodes + 2 * row, count), output.length);
          output.length += count;
          output.counts[viewIndex] += count;
        });
      },
    });
  });
}
