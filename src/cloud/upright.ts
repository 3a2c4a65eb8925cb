// A view may be reversed, parallel, offset or upside down. A picture has one convention.
import { depthScale } from '../core/depth.js';
import type { Points, View } from '../core/types.js';
import { checkView } from '../core/view.js';

/** A copy with x and y from the picture's top left corner, and with distance in place of w. */
export function upright(points: Points, view: View): Points {
  const checked = checkView(view);
  const { x, y, height, topLeft } = checked;
  const { distance } = depthScale(checked);
  const screen = points.screen.slice();
  for (let at = 0; at < screen.length; at += 4) {
    screen[at] -= x;
    screen[at + 1] = topLeft ? screen[at + 1] - y : height - (screen[at + 1] - y);
    screen[at + 3] = distance(screen[at + 2], screen[at + 3]);
  }
  return { ...points, screen };
}

/** How a picture takes the distances of `upright`. */
export interface Recession {
  /** 1 if nearer points have less distance; −1 under reverse perspective, whose eye lies beyond the scene. */
  sign: number;
  /** Of a parallel view, which has no eye to measure from: the picture's height in the positions' units. */
  span?: number;
}

export function recessionOf(view: View): Recession {
  const checked = checkView(view);
  const { parallel, away } = depthScale(checked);
  if (!parallel) return { sign: away < 0 ? -1 : 1 };
  const m = checked.matrix;
  return { sign: 1, span: Math.abs(2 * m[15]) / Math.hypot(m[1], m[5], m[9]) };
}
