import { deliverPixels, type Raster } from '../core/image.js';
import type { Module } from './module.js';
import { TILE } from './sizes.js';
import { forEachTile, VISIBLE, type WasmJob } from './tiles.js';

/** Draws depth images in the module's memory, which it keeps from call to call. */
export class Rasterizer {
  private readonly module: Module;
  private at = 0;
  private capacity = 0;
  /** Taking an image out empties it, so only a call that was stopped leaves it dirty. */
  private dirty = true;

  constructor(module: Module) {
    this.module = module;
  }

  async draw(job: WasmJob, raster: Raster): Promise<void> {
    const { module } = this;
    const { exports } = module;
    const { pointSize, keyIsDepth, firstSource } = raster;
    const { width, height } = raster.image;
    const pixels = width * height;
    if (pixels > this.capacity) {
      if (this.capacity > 0) exports.release(this.at);
      this.capacity = 0;
      this.at = module.allocate(16 * pixels);
      this.capacity = pixels;
      this.dirty = true;
    }
    if (this.dirty) exports.clearImage(this.at, this.capacity);
    this.dirty = true;
    exports.beginImage(this.at, width, height, pointSize, keyIsDepth, firstSource);
    await forEachTile(module, job, { ...VISIBLE, cost: Math.ceil((pointSize * pointSize) / 16) }, (run, input, grid) =>
      exports.rasterize(input, run.count, grid, run.first),
    );

    job.call.check();
    const { f32, u32 } = module.words;
    for (let first = 0; first < pixels; first += TILE) {
      const count = Math.min(TILE, pixels - first);
      exports.takePixels(first, count);
      const [keys, sources, depth, w] = [0, 1, 2, 3].map((plane) => module.at.ROWS / 4 + plane * TILE);
      const floats = (at: number): Float32Array => f32.subarray(at, at + count);
      const drawn = {
        keys: floats(keys),
        sources: u32.subarray(sources, sources + count),
        depth: floats(depth),
        w: floats(w),
      };
      deliverPixels(raster, drawn, first);
      if (job.call.advance(0, count)) await job.call.pause();
    }
    this.dirty = false;
  }
}
