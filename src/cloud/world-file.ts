import type { View } from '../core/types.js';
import { checkCloudView } from './check.js';
import { reduceView } from './reduce.js';

/** A view that leans by less than this, in radians, looks straight along z. */
const LEAN = 1e-12;

/**
 * The text of the world file that places a plan's picture in a GIS, or nothing unless the view is parallel and looks
 * along z. Its lines are the steps in x and y to the next column, those to the next row, and the x and y of the
 * *centre* of the top left pixel.
 */
export function worldFile(view: View): string | undefined {
  checkCloudView(view);
  const [a, b, , p, c, d, , q, e, f, , r, s, t, , w] = Array.from(view.matrix);
  const determinant = a * d - b * c;
  const leans = Math.abs(e) > LEAN * Math.hypot(a, c) || Math.abs(f) > LEAN * Math.hypot(b, d);
  if (view.lens || p || q || r || !w || !determinant || leans) return undefined;
  const { width, height } = reduceView(view).viewport;
  const unproject = (x: number, y: number): number[] => [(d * x - c * y) / determinant, (a * y - b * x) / determinant];
  const numbers = [
    ...unproject((2 * w) / width, 0),
    ...unproject(0, (-2 * w) / height),
    ...unproject((1 / width - 1) * w - s, (1 - 1 / height) * w - t),
  ];
  // The last digits hold only rounding.
  return numbers.map((value) => `${Number(value.toPrecision(14))}\n`).join('');
}
