import type { Output } from '../../core/output.js';
import type { Module } from '../module.js';
import { deliver, forEachTile, type WasmJob } from '../tiles.js';

export function clipLines(job: WasmJob, output: Output, module: Module): Promise<void> {
  const areas = [module.at.ROWS, module.at.SOURCES, module.at.WEIGHTS];
  return forEachTile(module, job, (run, input, grid) => {
    const rows = module.exports.clipLines(input, run.count, grid, run.first, job.topology.step);
    deliver(module, job, run, areas, rows, output);
  });
}
