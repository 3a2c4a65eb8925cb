import type { Output } from '../core/output.js';
import type { Module } from './module.js';
import { deliver, forEachTile, VISIBLE, type WasmJob } from './tiles.js';

export function project(module: Module, job: WasmJob, output: Output): Promise<void> {
  const areas = [module.at.ROWS, module.at.SOURCES];
  return forEachTile(module, job, VISIBLE, (run, input, grid) => {
    deliver(module, job, run, areas, module.exports.project(input, run.count, grid, run.first), output);
  });
}
