import type { Output } from '../../core/output.js';
import type { Module } from '../module.js';
import { deliver, forEachTile, type WasmJob } from '../tiles.js';

export function project(job: WasmJob, output: Output, module: Module): Promise<void> {
  const areas = [module.at.ROWS, module.at.SOURCES];
  return forEachTile(module, job, (run, input, grid) => {
    deliver(module, job, run, areas, module.exports.project(input, run.count, grid, run.first), output);
  });
}
