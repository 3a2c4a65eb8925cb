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

export type TilePlan = Pick<Work<JobTile>, 'kernel' | 'columns' | 'settings' | 'deliver'>;

export function workOf({ source, topology, settings }: WasmJob, plan: TilePlan): Work<JobTile> {
  return {
    ...plan,
    stream: isStream(source) ? source : undefined,
    encoding: encodingOf(source),
    space: settings.space,
    step: topology.step,
    overhang: topology.corners - topology.step,
  };
}

/** Runs a kernel over each tile of a job. */
export async function forEachTile(pool: Pool, job: WasmJob, plan: TilePlan): Promise<void> {
  const { topology, call } = job;
  const work = workOf(job, plan);
  const cost = costOf(job);
  const most = Math.ceil(tileLength(work) / cost);
  const runs = new Runs(job);
  pool.begin(work, call.total * topology.step);
  try {
    for (let run = runs.next(most); run; run = runs.next(most)) {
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

/**
 * The address from which a place in a spatial upload, to which kernels have added `firstSource`, finds the caller's
 * source. The table is in the memory of the caller's thread alone.
 */
export function tableOf(tile: JobTile, firstSource: number): number {
  return (tile.sources as number) + 4 * (tile.vertex - tile.first - firstSource);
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
    deliver(tile, heap, at, rows) {
      const { viewIndex, share } = tile;
      if (rows === 0) return;
      output.reserve(rows, share);
      for (let i = 0; i < sizes.length; i++) {
        const to = output.length * sizes[i];
        if (tile.sources === undefined || areas[i] !== 'SOURCES') {
          heap.read(at[i], rows * sizes[i], output.arrays[i], to);
          continue;
        }
        const [, sources] = pool.module.fetch(heap, at, [0, 4 * rows]);
        pool.module.exports.renumber(sources, rows, tableOf(tile, 0), tile.base);
        pool.module.heap.read(sources, 4 * rows, output.arrays[i], to);
      }
      output.length += rows;
      output.counts[viewIndex] += rows;
    },
  });
}
