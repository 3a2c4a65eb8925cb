// A pixel is two planes, which meet in its ray. A third plane picks a point on it.

import { attached, describe, object, oneOf } from '../core/check.js';
import { depthFallsFromEye, nearIsHigh } from '../core/depth.js';
import { bad, grouped, invalid } from '../core/errors.js';
import type { View } from '../core/types.js';
import { type CheckedView, checkView } from '../core/view.js';
import { pixel } from './check.js';
import { along, boundingPlanes, type ClipRows, clipRows, less, meet, type Plane, singular, valueAt } from './planes.js';
import { radialRay, unprojectRadially } from './radial.js';
import { rayThrough } from './undistort.js';

/**
 * Takes `screen` rows of x, y, depth and w back to packed float64 positions, undoing any lens. Each row is placed by
 * w or by depth, whichever float32 holds more exactly there: under perspective that is nearly always w. A row gives
 * NaN if it is not finite, lies where the lens shows nothing, or has w ≤ 0 where no wide lens explains it. With
 * `instances`, positions are in the space after the instance's matrix.
 */
export function unproject(screen: ArrayLike<number>, view: View): Float64Array {
  const checked = checkView(view);
  const length = lengthOf(screen);
  const rows = clipRows(checked);
  const { minDepth, maxDepth } = checked;
  const range = maxDepth - minDepth;
  const depthRounding = Math.max(Math.abs(minDepth), Math.abs(maxDepth), Math.abs(range)) / Math.abs(range);
  const hasEye = valueAt(rows.w, along(rows.x, rows.y)) !== 0;
  if (!hasEye && valueAt(rows.w, meet(rows.x, rows.y, rows.z)) === 0) throw singular();
  if (!hasEye && range === 0)
    throw bad('view.viewport', 'has minDepth equal to maxDepth, so a parallel view loses depth');

  const positions = new Float64Array((3 * length) / 4).fill(NaN);
  if (checked.lens?.radial) return unprojectRadially(screen, checked, positions);
  for (let at = 0, to = 0; at < length; at += 4, to += 3) {
    const w = screen[at + 3];
    if (!(w > 0 && Number.isFinite(screen[at] + screen[at + 1] + screen[at + 2] + w))) continue;
    const [a, b] = pixelPlanes(checked, rows, screen[at], screen[at + 1]);
    const byDepth = less(rows.z, rows.w, (screen[at + 2] - minDepth) / range);
    const byW = [rows.w[0], rows.w[1], rows.w[2], rows.w[3] - w];
    // Rounding shifts each plane's value by about w times its own; the one that is steeper along the ray moves less.
    const ray = along(a, b);
    const useDepth = Math.abs(valueAt(byDepth, ray)) > depthRounding * Math.abs(valueAt(byW, ray));
    const point = meet(a, b, useDepth ? byDepth : byW);
    for (let i = 0; i < 3; i++) positions[to + i] = point[i] / point[3];
  }
  return positions;
}

/** The part of a line of sight that lies between the near and far planes. */
export interface Ray {
  /** On the near plane. */
  origin: Float64Array;
  /** A unit vector. */
  direction: Float64Array;
  /** The distance to the far plane, which may be Infinity. */
  length: number;
}

export interface RayOptions {
  /**
   * Whether the near plane has the greatest clip z. It overrides the view's `reversedDepth`. Where neither is given,
   * the plane nearer to the eye is the near one, and in a parallel view the one of least clip z.
   */
  reversedDepth?: boolean;
}

/** What a view sees at the pixel x, y, undoing any lens. Null where the lens shows nothing. */
export function pickRay(at: ArrayLike<number>, view: View, options: RayOptions = {}): Ray | null {
  const [x, y] = pixel(at, 'pixel');
  const { reversedDepth } = object(options, 'options');
  const checked = checkView(view);
  const rows = clipRows(checked);
  if (valueAt(rows.w, meet(rows.x, rows.y, rows.z)) === 0) throw singular();
  if (checked.lens?.radial) return radialRay(checked, x, y);
  const [a, b] = pixelPlanes(checked, rows, x, y);
  if (Number.isNaN(a[0])) return null;

  const ends = boundingPlanes(rows)
    .slice(4)
    .map((plane) => {
      const end = meet(a, b, plane);
      const w = valueAt(rows.w, end) / end[3];
      return { plane, point: end.slice(0, 3).map((value) => value / end[3]), w: w > 0 ? w : Infinity };
    });
  const stated = { ...checked, reversedDepth: view.reversedDepth ?? depthFallsFromEye(checked) };
  const reversed = oneOf(reversedDepth ?? nearIsHigh(stated), 'reversedDepth', [false, true]);
  const [near, far] = reversed ? ends.reverse() : ends;
  if (near.w === Infinity)
    throw invalid('the ray meets no near plane; check reversedDepth and view.depthRange', 'reversedDepth');
  const ray = along(a, b);
  const scale = Math.sign(valueAt(near.plane, ray)) * Math.hypot(...ray);
  return {
    origin: Float64Array.from(near.point),
    direction: Float64Array.from(ray.slice(0, 3), (value) => value / scale + 0),
    length: far.w === Infinity ? Infinity : Math.hypot(...far.point.map((value, i) => value - near.point[i])),
  };
}

function pixelPlanes(view: CheckedView, rows: ClipRows, pixelX: number, pixelY: number): [Plane, Plane] {
  let [x, y] = [pixelX, pixelY];
  const { lens } = view;
  if (lens) {
    const [right, down, ahead] = rayThrough(lens, x, y);
    const [u, v] = ahead > 0 ? [right / ahead, down / ahead] : [NaN, NaN];
    [x, y] = [lens.cx + lens.fx * u + lens.skew * v, lens.cy + lens.fy * v];
  }
  const ndcY = (2 * (y - view.y)) / view.height - 1;
  return [less(rows.x, rows.w, (2 * (x - view.x)) / view.width - 1), less(rows.y, rows.w, view.topLeft ? -ndcY : ndcY)];
}

function lengthOf(screen: ArrayLike<number>): number {
  if (typeof screen !== 'object' || typeof screen?.length !== 'number') {
    throw bad('screen', `is ${describe(screen)}; expected an array of rows: x, y, depth, w`);
  }
  if (ArrayBuffer.isView(screen)) attached(screen, 'screen');
  if (screen.length % 4 === 0) return screen.length;
  throw bad('screen', `has ${grouped(screen.length)} numbers; expected 4 for each row: x, y, depth, w`);
}
