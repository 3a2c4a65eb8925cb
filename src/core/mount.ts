import { bad } from './errors.js';
import { checkLens } from './lens.js';
import { type Frame, fieldOf, type MountedLens } from './optics.js';
import type { Lens } from './types.js';

/** Checks a view's lens, and finds how much of the world it shows in the view's frame. */
export function mountLens(given: Lens, frame: Frame, m: readonly number[], openGL: boolean): MountedLens {
  const lens = checkLens(given, 'view.lens');
  const field = fieldOf(lens, frame);
  if (field < Math.PI / 2) return { ...lens, field, radial: undefined };

  // Clip z, from 0 to w, as a multiple of w plus a constant.
  const [z, w] = [2, 3].map((row) => [0, 4, 8, 12].map((column) => m[column + row]));
  const squared = w[0] ** 2 + w[1] ** 2 + w[2] ** 2;
  const slope = (z[0] * w[0] + z[1] * w[1] + z[2] * w[2]) / squared;
  const slant = Math.hypot(...[0, 1, 2].map((axis) => z[axis] - slope * w[axis]));
  if (!(slant <= 1e-5 * Math.sqrt(squared))) {
    throw bad('view.matrix', 'is not a perspective with its near plane square to the axis, which so wide a lens needs');
  }
  const half = openGL ? 0.5 : 1;
  const constant = half * (z[3] - slope * w[3]);
  return { ...lens, field, radial: [half * slope + 1 - half, constant, half * (1 - slope), -constant] };
}
