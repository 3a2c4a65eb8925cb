// The nearest point around a pixel. It is `project` under a small region, which skips the blocks that lie elsewhere.
import { finite } from '../core/check.js';
import { depthScale } from '../core/depth.js';
import { Equation, foldEquations } from '../core/equations.js';
import { bad } from '../core/errors.js';
import { FARTHEST_CORNER } from '../core/region.js';
import type { PickOptions, Points } from '../core/types.js';
import type { CheckedView } from '../core/view.js';
import type { Task } from './engine.js';
import type { Request } from './request.js';
import { rowsTask } from './rows.js';

/** The view, showing no more than a square around the circle. */
function around(view: CheckedView, { x, y, radius }: PickOptions): CheckedView {
  // The margin is for the box's rounding to float32, and its open far sides.
  const reach = radius + 2 ** -10 + 2 ** -20 * (Math.abs(x) + Math.abs(y) + radius);
  const [left, top, right, bottom] = [x - reach, y - reach, x + reach, y + reach].map((at) =>
    Math.max(-FARTHEST_CORNER, Math.min(FARTHEST_CORNER, at)),
  );
  const { corners = [left, top, right, top, right, bottom, left, bottom], box = [left, top, right, bottom] } =
    view.region ?? {};
  const within = [Math.max(box[0], left), Math.max(box[1], top), Math.min(box[2], right), Math.min(box[3], bottom)];
  return { ...view, region: { corners, box: within } };
}

/**
 * The float of a row that orders points as depth does, and its sign. That is w wherever depth follows from w, since
 * float32 depth cannot tell distant points apart.
 */
function orderOf(view: CheckedView): [number, number] {
  const { parallel, radial, away } = depthScale(view);
  const equations = foldEquations(view);
  const [z, w] = [Equation.z, Equation.w].map((at) => equations.slice(at, at + 3));
  const askew = Math.hypot(z[1] * w[2] - z[2] * w[1], z[2] * w[0] - z[0] * w[2], z[0] * w[1] - z[1] * w[0]);
  const byW = !parallel && !radial && Math.abs(away) === 1 && askew <= 1e-6 * Math.hypot(...z) * Math.hypot(...w);
  return byW ? [3, away] : [2, view.reversedDepth ? -1 : 1];
}

function nearest({ count, sources, screen }: Points, view: CheckedView, { x, y, radius }: PickOptions): Points {
  const [column, sign] = orderOf(view);
  let best = -1;
  for (let row = 0, least = Infinity; row < count; row++) {
    // Few rows pass this test, so it comes first.
    const own = sign * screen[4 * row + column];
    if (own > least || (screen[4 * row] - x) ** 2 + (screen[4 * row + 1] - y) ** 2 > radius * radius) continue;
    if (own === least && sources[row] > sources[best]) continue;
    best = row;
    least = own;
  }
  const [first, end] = [Math.max(0, best), best + 1];
  return { count: end - first, sources: sources.slice(first, end), screen: screen.slice(4 * first, 4 * end) };
}

/** Turns a request to `project` into a pick. */
export function pickTask(request: Request, options: PickOptions): [Request, Task] {
  const circle = { x: finite(options.x, 'x'), y: finite(options.y, 'y'), radius: finite(options.radius, 'radius') };
  if (circle.radius < 0) throw bad('radius', `is ${circle.radius}; expected pixels, 0 or more`);
  const narrowed = { ...request, into: [], views: request.views.map((view) => around(view, circle)) };
  const task = rowsTask(narrowed);
  const results = (): Points[] => task.results().map((rows, i) => nearest(rows as Points, request.views[i], circle));
  return [narrowed, { ...task, results }];
}
