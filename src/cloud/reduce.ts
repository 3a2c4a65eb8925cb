import { LIMITS } from '../core/limits.js';
import type { Points, View } from '../core/types.js';
import { checkView } from '../core/view.js';
import { halvedToFit } from '../io/photo/resample.js';

/** The view that pictures are drawn in: itself, or with its sides halved until it is within the limit of pixels. */
export function reduceView(view: View): View {
  return reduceViewTo(view, LIMITS.pixels);
}

/** The view with its sides halved until it has at most so many pixels. */
export function reduceViewTo(view: View, pixels: number): View {
  const { x, y, ...own } = checkView(view);
  const { width, height } = halvedToFit(own, pixels);
  if (width >= own.width && height >= own.height) return view;
  const { viewport, lens } = view;
  const reduced = { ...view, viewport: { ...viewport, width, height } };
  if (!lens) return reduced;
  const [across, down] = [width / own.width, height / own.height];
  const [cx, cy] = [x + (lens.cx - x) * across, y + (lens.cy - y) * down];
  const skew = lens.skew && lens.skew * across;
  return { ...reduced, lens: { ...lens, fx: lens.fx * across, fy: lens.fy * down, cx, cy, skew } };
}

/** Where points that were projected in `view` lie in what `reduceView` made of it. */
export function reducePoints(points: Points, view: View, reduced: View): Points {
  const { x = 0, y = 0, width, height } = view.viewport;
  const [across, down] = [reduced.viewport.width / width, reduced.viewport.height / height];
  if (across === 1 && down === 1) return points;
  const screen = points.screen.slice();
  for (let at = 0; at < screen.length; at += 4) {
    screen[at] = x + (screen[at] - x) * across;
    screen[at + 1] = y + (screen[at + 1] - y) * down;
  }
  return { ...points, screen };
}
