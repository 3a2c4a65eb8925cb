import type { Raster } from '../../core/image.js';
import { withCanvas } from '../canvas.js';
import type { Module } from '../module.js';
import { forEachTile, type WasmJob } from '../tiles.js';

export function rasterize(job: WasmJob, raster: Raster, module: Module): Promise<void> {
  return withCanvas(module, job, raster, () =>
    forEachTile(module, job, (run, input, grid) => module.exports.rasterize(input, run.count, grid, run.first)),
  );
}
