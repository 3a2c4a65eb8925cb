import { deliverPixels, type Raster } from '../core/image.js';
import { depthsOfKeys } from '../core/scan.js';
import { TILE } from './layout.js';
import type { Module } from './module.js';
import type { WasmJob } from './tiles.js';

/** Where a module keeps its depth image from call to call. */
interface Canvas {
  at: number;
  capacity: number;
  /** The corners of the elements for which it is empty. Taking an image out empties it, but a call may be stopped. */
  emptyFor?: number | undefined;
}

/** Room for the gaps between planes. */
const PADDING = 256;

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
    canvas = { at: module.allocate(16 * pixels + PADDING), capacity: pixels };
    canvases.set(module, canvas);
  }
  const { corners } = job.topology;
  const [clear, take] =
    corners === 1 ? [exports.clearImage, exports.takePixels] : [exports.clearPlanes, exports.takePlanes];
  if (canvas.emptyFor !== corners) clear(canvas.at, canvas.capacity);
  canvas.emptyFor = undefined;
  exports.beginImage(canvas.at, width, height, job.settings.pointSize);
  exports.beginPlanes(canvas.capacity, ...depthsOfKeys(job.views[0], raster.keyIsDepth));
  await draw();

  job.call.check();
  const { f32, u32 } = module.heap.words;
  for (let first = 0; first < pixels; first += TILE) {
    const count = Math.min(TILE, pixels - first);
    take(first, count);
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
  canvas.emptyFor = corners;
}
