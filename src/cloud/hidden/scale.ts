// Depth counted in pixel widths, so that it compares with x and y whatever the positions' unit.
import { depthScale } from '../../core/depth.js';
import { EMPTY } from '../../core/image.js';
import type { DepthImage } from '../../core/types.js';
import type { CheckedView } from '../../core/view.js';

/** A key is a distance, signed to grow away from the viewer. It orders points without the cost of a logarithm. */
export interface RecessionScale {
  /** Writes the key of each row of `project`. */
  keysOfRows(screen: Float32Array, keys: Float32Array): void;
  /** Infinity in an empty pixel. */
  keysOf(image: DepthImage): Float32Array;
  /** f · ln(distance) for a focal length f, or distance ÷ the pixel's size in a parallel view. */
  toPixels(key: number): number;
  fromPixels(pixels: number): number;
  /** What to multiply any key by, and then add, to move it back by so many pixel widths. */
  step(pixels: number): [times: number, plus: number];
}

/** Pixels for a radian at the centre of the lens, or in a parallel view for a unit of length. */
export function magnification({ lens, matrix: m, width, height }: CheckedView, parallel: boolean): number {
  if (lens) return Math.sqrt(Math.abs(lens.fx * lens.fy)) / (1 + lens.xi);
  const perW = Math.hypot(m[3], m[7], m[11]);
  const along = (i: number): number => {
    if (parallel) return Math.hypot(m[i], m[i + 4], m[i + 8]) / Math.abs(m[15]);
    const shift = (m[i] * m[3] + m[i + 4] * m[7] + m[i + 8] * m[11]) / perW ** 2;
    return Math.hypot(m[i] - shift * m[3], m[i + 4] - shift * m[7], m[i + 8] - shift * m[11]) / perW;
  };
  // A singular matrix has none, and any will do.
  return Math.sqrt(along(0) * width * along(1) * height) / 2 || 1;
}

function scaleEach(from: Float32Array, at: number, stride: number, factor: number, to: Float32Array): void {
  for (let i = 0; i < to.length; i++, at += stride) to[i] = from[at] * factor;
}

export function recessionScale(view: CheckedView): RecessionScale {
  const { parallel, radial, perUnit, away, distance } = depthScale(view);
  const f = magnification(view, parallel);
  const sign = !parallel && away < 0 ? -1 : 1;
  const byW = !parallel && !radial;
  const perW = sign / perUnit;
  const key = (depth: number, w: number): number => (byW ? w * perW : sign * distance(depth, w));
  const keysOfRows = (screen: Float32Array, keys: Float32Array): void => {
    if (byW) scaleEach(screen, 3, 4, perW, keys);
    else for (let row = 0; row < keys.length; row++) keys[row] = key(screen[4 * row + 2], screen[4 * row + 3]);
  };
  const keysOf = ({ sources, depth, w }: DepthImage): Float32Array => {
    const keys = new Float32Array(sources.length);
    // An empty pixel's w is infinite.
    if (byW && sign > 0) scaleEach(w, 0, 1, perW, keys);
    else for (let at = 0; at < keys.length; at++) keys[at] = sources[at] === EMPTY ? Infinity : key(depth[at], w[at]);
    return keys;
  };
  if (parallel) {
    return { keysOfRows, keysOf, toPixels: (own) => own * f, fromPixels: (n) => n / f, step: (n) => [1, n / f] };
  }
  return {
    keysOfRows,
    keysOf,
    toPixels: (own) => sign * f * Math.log(sign * own),
    fromPixels: (n) => (n === Infinity ? n : sign * Math.exp((sign * n) / f)),
    step: (n) => [Math.exp((sign * Math.min(n, f)) / f), 0],
  };
}
