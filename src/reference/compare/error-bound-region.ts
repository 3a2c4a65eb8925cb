import { inRegion, type Region } from '../../core/region.js';
import type { CheckedView } from '../../core/view.js';
import { ROUNDING } from './error-bound-units.js';

/** Whether an edge passes within `reach` of a pixel. */
function nearEdge({ corners, box }: Region, x: number, y: number, reach: number): boolean {
  if (x < box[0] - reach || y < box[1] - reach || x > box[2] + reach || y > box[3] + reach) return false;
  for (let to = 0, from = corners.length - 2; to < corners.length; from = to, to += 2) {
    const dx = corners[to] - corners[from];
    const dy = corners[to + 1] - corners[from + 1];
    const px = x - corners[from];
    const py = y - corners[from + 1];
    const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
    if ((px - along * dx) ** 2 + (py - along * dy) ** 2 <= reach * reach) return true;
  }
  return false;
}

/** For NDC with these errors: whether it is outside the region, and whether a kernel may decide otherwise. */
export function judgeRegion(
  view: CheckedView,
  region: Region,
  ndc: readonly number[],
  error: readonly number[],
): { outside: boolean; undecided: boolean } {
  const { width, height } = view;
  const x = view.x + ((1 + ndc[0]) * width) / 2;
  const y = view.y + ((view.topLeft ? 1 - ndc[1] : 1 + ndc[1]) * height) / 2;
  // A kernel rounds the pixel, the edge's line, and the line's value at the pixel.
  const size = Math.abs(x) + Math.abs(y) + Math.abs(view.x) + Math.abs(view.y) + width + height;
  const reach = (error[0] * width + error[1] * height) / 2 + 4 * ROUNDING * size;
  return { outside: !inRegion(region, x, y), undecided: !(reach < Infinity) || nearEdge(region, x, y, reach) };
}
