import type { Output } from '../core/output.js';
import type { Space } from '../core/types.js';
import type { Module } from './module.js';
import { deliver, forEachTile, type WasmJob } from './tiles.js';

export function transform(module: Module, job: WasmJob, space: Space, output: Output): Promise<void> {
  const areas = [module.at.ROWS, module.at.OUTCODES];
  output.reserve(job.call.total, 1);
  return forEachTile(module, job, { space, culling: false, cost: 1 }, (run, input, grid) => {
    module.exports.transform(input, run.count, grid, space === 'clip');
    deliver(module, job, run, areas, run.count, output);
  });
}
