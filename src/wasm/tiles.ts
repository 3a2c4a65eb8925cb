import { costOf, isStream, type Job } from '../core/backend.js';
import { type Output, rowBytes } from '../core/output.js';
import type { Paged } from '../core/pages.js';
import { encodingOf, type Run, Runs } from '../core/runs.js';
import type { Area, KernelName } from './module.js';
import type { Pool } from './pool.js';
import { tileLength, type Work } from './task.js';

/** A page is its address in the module's memory. */
export type WasmJob = Job<Paged<number>>;

/** `share` is how much of the call has been read once the tile has. */
export type JobTile = Run<number> & { share: number };

export interface TilePlan extends Pick<Work<JobTile>, 'kernel' | 'columns' | 'settings' | 'deliver'> {
  /** The most elements in the next tile, where their cost varies. */
  limit?(): number;
}

/** Runs a kernel over each tile of a job. */
export async function forEachTile(
  pool: Pool,
  job: WasmJob,
  { kernel, columns, settings, deliver, limit }: TilePlan,
): Promise<void> {
  const { source, topology, call } = job;
  const work: Work<JobTile> = {
    kernel,
    columns,
    settings,
    stream: isStream(source) ? source : undefined,
    encoding: encodingOf(source),
    space: job.settings.space,
    step: topology.step,
    overhang: topology.corners - topology.step,
    deliver,
  };
  const cost = costOf(job);
  const most = Math.ceil(tileLength(work) / cost);
  const runs = new Runs(job);
  pool.begin(work, call.total * topology.step);
  try {
    const next = (): Run<number> | undefined => runs.next(Math.min(most, limit?.() ?? most));
    for (let run = next(); run; run = next()) {
      call.done += run.skipped;
      (run as JobTile).share = call.share(run.count);
      pool.add(run);
      if (call.advance(run.count, run.count * cost)) {
        pool.drain();
        await call.pause();
      }
    }
    pool.drain();
  } finally {
    pool.end();
  }
}

/** Runs a kernel that leaves each column of its rows in one of `areas`, and appends those to the output. */
export function appendRows(
  pool: Pool,
  job: WasmJob,
  output: Output,
  kernel: KernelName,
  areas: readonly Area[],
  settings: Work['settings'] = {},
): Promise<void> {
  const sizes = output.columns.map(rowBytes);
  return forEachTile(pool, job, {
    kernel,
    columns: areas.map((area, i) => [area, sizes[i]]),
    settings,
    deliver({ viewIndex, share }, heap, at, rows) {
      if (rows === 0) return;
      output.reserve(rows, share);
      for (let i = 0; i < sizes.length; i++)
        heap.read(at[i], rows * sizes[i], output.arrays[i], output.length * sizes[i]);
      output.length += rows;
      output.counts[viewIndex] += rows;
    },
  });
}
