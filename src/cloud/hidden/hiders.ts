// The points that may hide others: the nearest in each cell of a grid, which is as fine as time allows.
import type { RecessionScale } from './scale.js';

export interface Hiders {
  /** The side of a cell in pixels. */
  cell: number;
  columns: number;
  rows: number;
  count: number;
  /** The column and row of each one's pixel, and its depth in pixel widths behind `nearest`. */
  places: Float32Array;
  nearest: number;
}

/** Cells grow until there are no more than these of them, and of hiders, or until they are `COARSEST` pixels wide. */
const CELLS = 2 ** 20;
const HIDERS = 2 ** 18;
const COARSEST = 4;

/** The pixel with the least key in each cell that has any. */
function nearestPixels(keys: Float32Array, width: number, height: number, cell: number): Uint32Array {
  const pixels = new Uint32Array(Math.ceil(width / cell) * Math.ceil(height / cell));
  let count = 0;
  for (let top = 0; top < height; top += cell) {
    const bottom = Math.min(height, top + cell);
    for (let left = 0; left < width; left += cell) {
      const right = Math.min(width, left + cell);
      let least = Infinity;
      for (let y = top; y < bottom; y++) {
        for (let at = y * width + left, end = y * width + right; at < end; at++) {
          if (keys[at] < least) {
            least = keys[at];
            pixels[count] = at;
          }
        }
      }
      if (least < Infinity) count++;
    }
  }
  return pixels.subarray(0, count);
}

export function hidersOf(keys: Float32Array, width: number, height: number, scale: RecessionScale): Hiders {
  let cell = Math.min(COARSEST, Math.ceil(Math.sqrt(keys.length / CELLS)));
  let pixels = nearestPixels(keys, width, height, cell);
  while (pixels.length > HIDERS && cell < COARSEST) pixels = nearestPixels(keys, width, height, ++cell);
  const count = pixels.length;
  let least = Infinity;
  for (let i = 0; i < count; i++) least = Math.min(least, keys[pixels[i]]);
  const nearest = count > 0 ? scale.toPixels(least) : 0;
  const places = new Float32Array(3 * count);
  for (let i = 0; i < count; i++) {
    const y = Math.floor(pixels[i] / width);
    places[3 * i] = pixels[i] - y * width;
    places[3 * i + 1] = y;
    places[3 * i + 2] = scale.toPixels(keys[pixels[i]]) - nearest;
  }
  return { cell, columns: Math.ceil(width / cell), rows: Math.ceil(height / cell), count, places, nearest };
}
