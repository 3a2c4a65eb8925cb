// Where a box lies against a region's outline, so that a thin or slanting lasso skips more than its rectangle does.
import type { Folded } from './constants.js';
import { Equation, evaluate } from './equations.js';
import { type Region, toPixels, windsOddly } from './region.js';

export type Side = 'inside' | 'outside' | 'across';

/** Pixels around a box, well beyond what rounding moves a point or an edge by. */
const MARGIN = 1 / 4;

function crosses({ corners }: Region, left: number, top: number, right: number, bottom: number): boolean {
  for (let to = 0, from = corners.length - 2; to < corners.length; from = to, to += 2) {
    const x0 = corners[from];
    const y0 = corners[from + 1];
    const x1 = corners[to];
    const y1 = corners[to + 1];
    if ((y0 < top && y1 < top) || (y0 > bottom && y1 > bottom)) continue;
    if ((x0 < left && x1 < left) || (x0 > right && x1 > right)) continue;
    // The edge's normal is the last axis that could separate them.
    const off = (x1 - x0) * (top + bottom - 2 * y0) - (y1 - y0) * (left + right - 2 * x0);
    if (Math.abs(off) <= Math.abs(x1 - x0) * (bottom - top) + Math.abs(y1 - y0) * (right - left)) return true;
  }
  return false;
}

/** Of the box at `at`, by the rectangle around it on the screen. The view has no lens. */
export function sideOf({ view, equations }: Folded, region: Region, boxes: Float64Array, at: number): Side {
  const map = toPixels(view);
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let corner = 0; corner < 8; corner++) {
    const x = boxes[at + 3 * (corner & 1)];
    const y = boxes[at + 1 + 3 * ((corner >> 1) & 1)];
    const z = boxes[at + 2 + 3 * (corner >> 2)];
    const w = evaluate(equations, Equation.w, x, y, z);
    const across = (map[0] * evaluate(equations, Equation.x, x, y, z)) / w + map[2];
    const down = (map[1] * evaluate(equations, Equation.y, x, y, z)) / w + map[3];
    if (!(w > 0 && Number.isFinite(across + down))) return 'across';
    left = Math.min(left, across - MARGIN);
    right = Math.max(right, across + MARGIN);
    top = Math.min(top, down - MARGIN);
    bottom = Math.max(bottom, down + MARGIN);
  }
  if (crosses(region, left, top, right, bottom)) return 'across';
  return windsOddly(region, left, top) ? 'inside' : 'outside';
}
