import type { Output } from '../core/output.js';
import type { Cull } from '../core/types.js';
import type { Module } from './module.js';
import { deliver, forEachTile, VISIBLE, type WasmJob } from './tiles.js';

export function clip(module: Module, job: WasmJob, cull: Cull, output: Output): Promise<void> {
  const { clipLines, clipTriangles, finished } = module.exports;
  const { corners, step } = job.topology;
  const areas = [module.at.ROWS, module.at.SOURCES, module.at.WEIGHTS];
  const keep = { none: 0, back: 1, front: -1 }[cull];
  return forEachTile(module, job, VISIBLE, (run, input, grid) => {
    if (corners === 2) {
      deliver(module, job, run, areas, clipLines(input, run.count, grid, run.first, step), output);
      return;
    }
    for (let done = 0; done < run.count; done += finished.value) {
      const rows = clipTriangles(input + 36 * done, run.count - done, grid, run.first + done, keep);
      deliver(module, job, run, areas, rows, output);
    }
  });
}
