// A point is hidden when nearer points surround it on screen. A plane cannot surround its own points, so ground stays.
import type { DepthImage, Points, View } from '../../core/types.js';
import { checkView } from '../../core/view.js';
import { hidersOf } from './hiders.js';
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

  const { cell, columns } = hiders;
  const [times, plus] = scale.step(ECLIPSE * side);
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0, at = Math.floor(y / cell) * columns; x < width; at++) {
      for (const end = Math.min(width, x + cell); x < end; x++, pixel++) {
        limits[pixel] = Math.min(beyond[at], limits[pixel] * times + plus);
      }
    }
  }

  const { x: left, y: top } = checked;
  const { key } = scale;
  return {
    hidden({ count, screen }, into) {
      const hidden = into && into.length >= count ? into.subarray(0, count) : new Uint8Array(count);
      for (let row = 0, at = 0; row < count; row++, at += 4) {
        // The far edge belongs to the last pixel.
        const x = Math.min(width - 1, (screen[at] - left) | 0);
        const y = Math.min(height - 1, (screen[at + 1] - top) | 0);
        hidden[row] = Number(key(screen[at + 2], screen[at + 3]) > limits[y * width + x]);
      }
      return hidden;
    },
  };
}
