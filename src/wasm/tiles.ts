import { costOf, isStream, type Job } from '../core/backend.js';
import { type Folded, writeConstants } from '../core/constants.js';
import { gather, isPacked, vertexSpan, ZERO } from '../core/geometry.js';
import type { Output } from '../core/output.js';
import type { Paged } from '../core/pages.js';
import { encodingOf, type Run, Runs } from '../core/runs.js';
import type { Module } from './module.js';
import { TILE } from './sizes.js';

/** A page is its address in the module's memory. */
export type WasmJob = Job<Paged<number>>;

/** Sets up the view and the vertices of each tile in turn, and calls `kernel` with their address. */
export async function forEachTile(
  module: Module,
  job: WasmJob,
  kernel: (run: Run<number>, input: number, grid: boolean) => void,
): Promise<void> {
  const { source, topology, call } = job;
  const { space } = job.settings;
  const cost = costOf(job);
  const encoding = encodingOf(source);
  const runs = new Runs(job);
  const most = Math.ceil(Math.floor(TILE / topology.step) / cost);
  const { VIEW, INPUT } = module.at;
  let current: Folded | undefined;
  for (let run = runs.next(most); run; run = runs.next(most)) {
    if (run.folded !== current) writeConstants(run.folded, encoding, space, module.words, VIEW / 4);
    current = run.folded;
    if (isStream(source)) {
      const vertices = vertexSpan(run.count, topology);
      const from = source.offset + 3 * run.vertex;
      if (isPacked(source)) module.words.f32.set(source.positions.subarray(from, from + 3 * vertices), INPUT / 4);
      else gather(source, run.vertex, vertices, source.wide ? current.anchor : ZERO, module.words.f32, INPUT / 4);
    }
    call.done += run.skipped;
    kernel(run, run.page === undefined ? INPUT : run.page + 12 * run.vertex, typeof encoding === 'object');
    if (call.advance(run.count, run.count * cost)) await call.pause();
  }
}

/** Appends `rows` rows to the run's view, each column from its address in `areas`. */
export function deliver(
  module: Module,
  job: WasmJob,
  run: Run<number>,
  areas: number[],
  rows: number,
  output: Output,
): void {
  if (rows === 0) return;
  output.reserve(rows, job.call.share(run.count));
  const { buffer } = module.words.f32;
  for (let i = 0; i < areas.length; i++) {
    const { type, width } = output.columns[i];
    output.arrays[i].set(new type(buffer, areas[i], rows * width), output.length * width);
  }
  output.length += rows;
  output.counts[run.viewIndex] += rows;
}
