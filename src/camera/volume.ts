// The one view volume. Every projection is this in other words.
import { finite, object, positive } from '../core/check.js';
import { bad, invalid } from '../core/errors.js';
import { apart } from './check.js';
import type { Rectangle } from './types.js';

/** Clip w as a function of z: `w0 + wz·z`. It is 0 at the eye. */
export type Divisor = readonly [w0: number, wz: number];

export const PARALLEL: Divisor = [1, 0];
export const DOWN_MINUS_Z: Divisor = [0, -1];
export const DOWN_PLUS_Z: Divisor = [0, 1];

/**
 * Takes left·w ≤ x − skewX·z ≤ right·w, and the same in y, between the planes `zNear` and `zFar` to clip space.
 * `window` is thus the rectangle where w is 1. `zFar` may be infinite unless the view is parallel.
 */
export function volume(window: Rectangle, zNear: number, zFar: number, w: Divisor, skewX = 0, skewY = 0): Float64Array {
  const { left, right, bottom, top } = window;
  const [w0, wz] = w;
  const [scaleX, shiftX] = [2 / (right - left), (right + left) / (left - right)];
  const [scaleY, shiftY] = [2 / (top - bottom), (top + bottom) / (bottom - top)];
  const depth = Number.isFinite(zFar) ? (w0 + wz * zFar) / (zNear - zFar) : -wz;
  // biome-ignore format: one column a line
  const m = Float64Array.of(
    scaleX, 0, 0, 0,
    0, scaleY, 0, 0,
    shiftX * wz - scaleX * skewX, shiftY * wz - scaleY * skewY, -depth, wz,
    shiftX * w0, shiftY * w0, depth * zNear, w0,
  );
  if (!m.every(Number.isFinite)) throw invalid('the view volume is too thin for its matrix to be finite', 'options');
  // Adding 0 turns −0 into 0.
  return m.map((value) => value + 0);
}

export function centred(halfWidth: number, halfHeight: number): Rectangle {
  return { left: -halfWidth, right: halfWidth, bottom: -halfHeight, top: halfHeight };
}

/** What `window`, seen from (x, y) at `distance`, covers at a distance of 1. */
export function seenFrom({ left, right, bottom, top }: Rectangle, distance: number, x = 0, y = 0): Rectangle {
  return {
    left: (left - x) / distance,
    right: (right - x) / distance,
    bottom: (bottom - y) / distance,
    top: (top - y) / distance,
  };
}

export interface ViewVolumeOptions {
  /** The window is ±`halfWidth` by ±`halfHeight`, in the plane z = 0. */
  halfWidth: number;
  halfHeight: number;
  /** The z of each plane. `zNear` > `zFar` is right-handed, and the other order left-handed. */
  zNear: number;
  zFar: number;
  /** The eye is at (skewX, skewY, 1) / inverseEyeZ. Default 0, a parallel view. */
  inverseEyeZ?: number;
  /** Default 0. */
  skewX?: number;
  /** Default 0. */
  skewY?: number;
}

/**
 * The seven-parameter view volume: parallel, oblique, perspective or, with the eye beyond the far plane, reverse
 * perspective. Clip w is 1 − inverseEyeZ·z. The eye may not lie between the planes, nor the window behind it.
 */
export function viewVolume(options: ViewVolumeOptions): Float64Array {
  const { halfWidth, halfHeight, zNear, zFar, inverseEyeZ = 0, skewX = 0, skewY = 0 } = object(options, 'options');
  const window = centred(positive(halfWidth, 'halfWidth'), positive(halfHeight, 'halfHeight'));
  finite(inverseEyeZ, 'inverseEyeZ');
  if (inverseEyeZ !== 0 && Math.abs(zFar) === Infinity) finite(zNear, 'zNear');
  else apart(zNear, zFar, 'zNear', 'zFar');
  const behind = [zNear, zFar].filter((z) => inverseEyeZ * z >= 1).length;
  if (behind > 0) {
    const where = behind === 1 ? 'zNear and zFar' : 'the window and the volume';
    throw bad('inverseEyeZ', `puts the eye at z = ${1 / inverseEyeZ}, between ${where}`);
  }
  return volume(window, zNear, zFar, [1, -inverseEyeZ], finite(skewX, 'skewX'), finite(skewY, 'skewY'));
}
