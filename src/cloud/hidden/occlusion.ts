// A point is hidden when nearer points surround it on screen. A plane cannot surround its own points, so ground stays.
import type { DepthImage, Points, View } from '../../core/types.js';
import { type CheckedView, checkView } from '../../core/view.js';
import { type Hiders, hidersOf } from './hiders.js';
import { reachesOf } from './reach.js';
import { recessionScale } from './scale.js';
import { surroundedBeyond } from './surround.js';

/** What the points of a depth image hide. */
export interface Occlusion {
  /** 1 for each hidden row of `points`, which were projected in the image's view. It is written to `into` if that fits. */
  hidden(points: Points, into?: Uint8Array): Uint8Array;
}

/** As a share of the picture's longer side: how far neighbours are sought. */
const SEARCH = 1 / 16;
/**
 * Likewise: a point that lies this far behind the one in its own pixel is hidden, surrounded or not. A plane is that
 * steep only within two pixels or so of its horizon.
 */
const ECLIPSE = 1 / 4;

/** Rows whose keys are found at a time, while they are in the cache. */
const STRETCH = 4096;

/** Turns each pixel's key into the greatest that shows there: `times` it plus `plus`, or less by its cell's `beyond`. */
function lower(
  keys: Float32Array,
  width: number,
  height: number,
  beyond: Float32Array,
  { cell, columns }: Hiders,
  times: number,
  plus: number,
): void {
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let at = Math.floor(y / cell) * columns, end = pixel + width; pixel < end; at++) {
      const most = beyond[at];
      for (const stop = Math.min(end, pixel + cell); pixel < stop; pixel++) {
        keys[pixel] = Math.min(most, keys[pixel] * times + plus);
      }
    }
  }
}

function markBehind(
  screen: Float32Array,
  keys: Float32Array,
  limits: Float32Array,
  width: number,
  height: number,
  { x: left, y: top }: CheckedView,
  hidden: Uint8Array,
): void {
  for (let row = 0; row < hidden.length; row++) {
    // The far edge belongs to the last pixel.
    const x = Math.min(width - 1, (screen[4 * row] - left) | 0);
    const y = Math.min(height - 1, (screen[4 * row + 1] - top) | 0);
    hidden[row] = +(keys[row] > limits[y * width + x]);
  }
}

/** `image` is what `rasterize` gave for `view` with points of one pixel. It is not kept, so it may be used again. */
export function occlusionOf(image: DepthImage, view: View): Occlusion {
  const checked = checkView(view);
  const { width, height } = image;
  const side = Math.max(width, height);
  const scale = recessionScale(checked);
  const limits = scale.keysOf(image);
  const hiders = hidersOf(limits, width, height, scale);
  const beyond = surroundedBeyond(hiders, reachesOf(hiders, SEARCH * side));
  for (let at = 0; at < beyond.length; at++) beyond[at] = scale.fromPixels(beyond[at] + hiders.nearest);
  lower(limits, width, height, beyond, hiders, ...scale.step(ECLIPSE * side));

  const keys = new Float32Array(STRETCH);
  return {
    hidden({ count, screen }, into) {
      const hidden = into && into.length >= count ? into.subarray(0, count) : new Uint8Array(count);
      for (let first = 0; first < count; first += STRETCH) {
        const end = Math.min(count, first + STRETCH);
        const rows = screen.subarray(4 * first, 4 * end);
        scale.keysOfRows(rows, keys.subarray(0, end - first));
        markBehind(rows, keys, limits, width, height, checked, hidden.subarray(first, end));
      }
      return hidden;
    },
  };
}
