import { deliverPixels, type Raster } from '../core/image.js';
import { TILE } from './layout.js';
import type { Module } from './module.js';
import type { WasmJob } from './tiles.js';

/** Where a module keeps its depth image from call to call. */
interface Canvas {
  at: number;
  capacity: number;
  /** Taking an image out empties it, so only a call that was stopped leaves it dirty. */
  dirty: boolean;
}

const canvases = new WeakMap<Module, Canvas>();

/** Readies an empty image in the module's memory, lets `draw` fill it, and delivers it. */
export async function withCanvas(
  module: Module,
  job: WasmJob,
  raster: Raster,
  draw: () => Promise<void>,
): Promise<void> {
  const { exports } = module;
  const { width, height } = raster.image;
  const pixels = width * height;
  let canvas = canvases.get(module);
  if (!canvas || pixels > canvas.capacity) {
    if (canvas) exports.release(canvas.at);
    canvases.delete(module);
    canvas = { at: module.allocate(16 * pixels), capacity: pixels, dirty: true };
    canvases.set(module, canvas);
  }
  if (canvas.dirty) exports.clearImage(canvas.at, canvas.capacity);
  canvas.dirty = true;
  exports.beginImage(canvas.at, width, height, job.settings.pointSize);
  await draw();

  job.call.check();
  const { f32, u32 } = module.heap.words;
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
  canvas.dirty = false;
}
