// Decides one view's work. Whatever can be refused is refused here, before anything is recorded.

import { atMost } from '../../core/check.js';
import { nearIsHigh } from '../../core/depth.js';
import { imageSize } from '../../core/image.js';
import { checkScanSize, keyedView } from '../../core/scan.js';
import type { CheckedView } from '../../core/view.js';
import { bindingLimit } from '../buffers.js';
import { imageParams } from '../image-params.js';
import type { Program } from '../kernels.js';
import { type Params, TILE } from '../structs.js';
import { type BoundInput, bindInput, type CheckedInput } from './input.js';
import type { Setup } from './options.js';

export interface Plan {
  view: CheckedView;
  /** The elements to read, and where. Unbound if there are none. */
  count: number;
  bound: BoundInput | undefined;
  /** The tiles of one round of dispatches, and the rounds. */
  tiles: number;
  windows: number;
  /** Of an image. */
  pixels: number;
  params: Params;
}

export function planView(
  device: GPUDevice,
  { gives, capacity, variant, settings }: Setup,
  { scratchWords, windowTiles }: Program,
  input: CheckedInput,
  view: CheckedView,
): Plan {
  // With no vertices, every index is out of range.
  const count = input.vertices?.count === 0 ? 0 : gives === 'every' ? Math.min(view.count, capacity) : view.count;
  const bound = count > 0 ? bindInput(device, input, variant, view.first, count) : undefined;
  const tiles = Math.ceil(count / TILE);
  const params = { ...bound?.params, capacity, covered: view.count };
  if (gives === 'image') {
    const [width, height] = imageSize(view);
    const field = 'view.viewport';
    const pixels = atMost(
      width * height,
      capacity,
      field,
      `the number of pixels in ${field}, which options.capacity bounds,`,
    );
    const keyIsDepth = nearIsHigh(view, settings.keep);
    const image = imageParams(view, settings, keyIsDepth);
    const scans = variant.topology.corners === 3;
    if (scans) checkScanSize(view);
    const windows = Math.ceil(tiles / windowTiles);
    return {
      view: scans ? keyedView(view, keyIsDepth) : view,
      count,
      bound,
      tiles: Math.min(tiles, windowTiles),
      windows,
      pixels,
      params: { ...params, ...image },
    };
  }
  // Scratch memory comes in powers of two.
  const words = 2 ** Math.floor(Math.log2(bindingLimit(device))) / 4;
  const what = `the number of ${variant.topology.noun} in one view, whose marks must fit one storage binding,`;
  atMost(count, TILE * Math.floor((words - 1) / scratchWords), input.instances?.field ?? 'geometry', what);
  return { view, count, bound, tiles, windows: 1, pixels: 0, params };
}
