// A row for every element, so each size is known ahead.
import { type Output, rowBytes } from '../core/output.js';
import type { GpuJob } from './batches.js';
import { outputsOf, type Pass } from './pass.js';
import type { Submission } from './round-trips.js';
import { type Runner, reportBatch } from './runner.js';

/** Read-backs under way, each of 18 bytes for every vertex of a batch. */
const AHEAD = 6;

export async function readEvery(runner: Runner, job: GpuJob, output: Output): Promise<void> {
  const program = await runner.programOf(job);
  const { pass } = runner;
  const { columns } = output;
  const sizes = columns.map(rowBytes);

  function* submissions(): Generator<Submission> {
    for (const batch of runner.batchesOf(job)) {
      let starts: Pass['starts'];
      let rows = 0;
      yield {
        prepare(stamp) {
          rows = runner.load(job, program, batch);
          pass.configure({ stamp });
          starts = pass.starts;
        },
        compute(encoder) {
          const regions = runner.regions(sizes.map((bytes) => bytes * rows));
          pass.dispatch(
            encoder,
            outputsOf(
              columns,
              regions.map(({ buffer }) => buffer),
            ),
          );
          return regions;
        },
        receive(mapped, at) {
          batch.runs.forEach(({ viewIndex, count }, run) => {
            columns.forEach(({ type, width }, i) => {
              output.arrays[i].set(
                new type(mapped, at[i] + sizes[i] * starts[run].row, width * count),
                width * output.length,
              );
            });
            output.length += count;
            output.counts[viewIndex] += count;
          });
        },
        finish: () => reportBatch(job, batch),
      };
    }
  }
  return runner.run(job, submissions(), AHEAD);
}
