// The rows of an ordered compaction. Each batch is masked, scanned, scattered and read back in one round trip.
import { type Output, rowBytes } from '../core/output.js';
import type { Batch, GpuJob } from './batches.js';
import { Forecast } from './forecast.js';
import { outputsOf, type Pass } from './pass.js';
import type { Submission } from './round-trips.js';
import { type Runner, reportBatch } from './runner.js';

/** Read-backs under way, each of up to 20 bytes for every vertex of a batch. */
const AHEAD = 6;
/** Asked for beyond the forecast. Copying this much takes no time, so small calls never need a second trip. */
const SPARE_BYTES = 2 ** 17;
/** The most rows that a point, a straight segment and a triangle can become. */
const MOST_ROWS = [1, 1, 13];

export async function readVisible(runner: Runner, job: GpuJob, output: Output): Promise<void> {
  const program = await runner.programOf(job);
  const { pass } = runner;
  const sizes = output.columns.map(rowBytes);
  const bytesPerRow = sizes.reduce((a, b) => a + b);
  // As many bytes at a time as a batch of points can give.
  const window = Math.floor((20 * runner.batchSize) / bytesPerRow);
  const forecast = new Forecast(job);

  /** Asks for `capacity` of a batch's rows from `firstRow` on. */
  const ask = (batch: Batch, firstRow: number, capacity: number, counted?: Counted): Submission => {
    let starts: Pass['starts'];
    let tiles: number;
    return {
      prepare(stamp) {
        runner.load(job, program, batch);
        pass.configure({ stamp, firstRow, capacity });
        ({ starts, tiles } = pass);
      },
      compute(encoder) {
        const regions = runner.regions(sizes.map((bytes) => bytes * capacity));
        pass.dispatch(
          encoder,
          outputsOf(
            output.columns,
            regions.map(({ buffer }) => buffer),
          ),
        );
        return [...regions, pass.offsets];
      },
      receive(mapped, at) {
        const offsets = new Uint32Array(mapped, at[sizes.length], tiles + 1);
        counted?.([...starts.map(({ firstTile }) => offsets[firstTile]), offsets[tiles]]);
        const left = offsets[tiles] - firstRow;
        const rows = Math.min(left, capacity);
        output.reserve(left, job.call.share(batch.progress));
        output.columns.forEach(({ type, width }, i) => {
          output.arrays[i].set(new type(mapped, at[i], width * rows), width * output.length);
        });
        output.length += rows;
      },
    };
  };

  function* rest(batch: Batch, from: number, total: number): Generator<Submission> {
    for (let first = from; first < total; first += window) yield ask(batch, first, Math.min(window, total - first));
  }

  function* submissions(): Generator<Submission> {
    let next = 0;
    for (const batch of runner.batchesOf(job)) {
      const index = next++;
      const elements = batch.runs.reduce((sum, { count }) => sum + count, 0);
      const guess = forecast.rows(index, elements) + Math.ceil(SPARE_BYTES / bytesPerRow);
      const capacity = Math.min(
        guess,
        window,
        elements *
          (job.topology.corners === 2 && program.variant.lens ? Infinity : MOST_ROWS[job.topology.corners - 1]),
      );
      let total = 0;
      const first = ask(batch, 0, capacity, (firstRows) => {
        batch.runs.forEach(({ viewIndex }, i) => {
          output.counts[viewIndex] += firstRows[i + 1] - firstRows[i];
        });
        total = firstRows[batch.runs.length];
        forecast.learn(index, elements, total, total > capacity);
      });
      first.finish = async (): Promise<void> => {
        // Later batches have taken the buffers meanwhile, so what did not fit is computed again.
        if (total > capacity) await runner.run(job, rest(batch, capacity, total), 2);
        reportBatch(job, batch);
      };
      yield first;
    }
  }
  return runner.run(job, submissions(), AHEAD);
}

/** Is given the first row of each run of a batch, and then the total. */
type Counted = (firstRows: number[]) => void;
