import type { Output } from '../../core/output.js';
import type { Module } from '../module.js';
import { deliver, forEachTile, type WasmJob } from '../tiles.js';

export function transform(job: WasmJob, output: Output, module: Module): Promise<void> {
  const areas = [module.at.ROWS, module.at.OUTCODES];
  return forEachTile(module, job, (run, input, grid) => {
    module.exports.transform(input, run.count, grid, job.settings.space === 'clip');
    deliver(module, job, run, areas, run.count, output);
  });
}
