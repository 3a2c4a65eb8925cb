import { KEPT_FACING } from '../../core/layout.js';
import type { Output } from '../../core/output.js';
import type { Module } from '../module.js';
import { deliver, forEachTile, type WasmJob } from '../tiles.js';

export function clipTriangles(job: WasmJob, output: Output, module: Module): Promise<void> {
  const { clipTriangles, finished } = module.exports;
  const areas = [module.at.ROWS, module.at.SOURCES, module.at.WEIGHTS];
  const keep = KEPT_FACING[job.settings.cull];
  return forEachTile(module, job, (run, input, grid) => {
    for (let done = 0; done < run.count; done += finished.value) {
      const rows = clipTriangles(input + 36 * done, run.count - done, grid, run.first + done, keep);
      deliver(module, job, run, areas, rows, output);
    }
  });
}
