// A camera file may hold any view: reversed, parallel, offset or upside down. A picture has one convention.
import { foldRows, Row } from '../core/rows.js';
import type { Points, RasterOptions, View } from '../core/types.js';
import { checkView } from '../core/view.js';

/** Above 0 if clip z grows with distance, below if depth is reversed, and 0 in a parallel view. */
function recession(view: View): number {
  const rows = foldRows(checkView(view));
  return [0, 1, 2].reduce((sum, i) => sum + (rows[Row.z + i] - rows[Row.far + i]) * rows[Row.w + i], 0);
}

export function isReversed(view: View): boolean {
  return recession(view) < 0;
}

/** Which depth is the nearest. */
export function keepOf(view: View): RasterOptions['keep'] {
  const { minDepth, maxDepth } = checkView(view);
  return isReversed(view) === minDepth <= maxDepth ? 'greatest' : 'least';
}

/** A copy with x and y from the picture's top left corner, and a w that grows with distance even in a parallel view. */
export function upright(points: Points, view: View): Points {
  const { x, y, height, topLeft, minDepth, maxDepth } = checkView(view);
  const parallel = recession(view) === 0;
  const screen = points.screen.slice();
  for (let at = 0; at < screen.length; at += 4) {
    screen[at] -= x;
    screen[at + 1] = topLeft ? screen[at + 1] - y : height - (screen[at + 1] - y);
    if (parallel) screen[at + 3] = 1 + ((screen[at + 2] - minDepth) / (maxDepth - minDepth) || 0);
  }
  return { ...points, screen };
}
