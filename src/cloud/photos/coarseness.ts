// Which of two photos shows a point better.
import { depthScale } from '../../core/depth.js';
import type { View } from '../../core/types.js';
import { checkView } from '../../core/view.js';
import { magnification } from '../hidden/scale.js';

/** Of a row of `project`: x, y, depth and w. Less is better. */
export type Coarseness = (x: number, y: number, depth: number, w: number) => number;

/** A pixel in a corner counts this much larger again, since lenses are dim, soft and least well calibrated there. */
const CORNER_PENALTY = 1;

/**
 * The width of a photo's pixel at a point, in the positions' units, weighted by its distance from the photo's middle.
 * The photo is `pixels` wide, and fills the viewport.
 */
export function coarsenessIn(view: View, pixels: number): Coarseness {
  const checked = checkView(view);
  const { x: left, y: top, width, height } = checked;
  const { parallel, distance } = depthScale(checked);
  const size = width / (pixels * magnification(checked, parallel));
  const [middleX, middleY] = [left + width / 2, top + height / 2];
  // A panorama has no middle.
  const penalty = view.lens?.model === 'equirectangular' ? 0 : (4 * CORNER_PENALTY) / (width ** 2 + height ** 2);
  return (x, y, depth, w) => {
    const dx = x - middleX;
    const dy = y - middleY;
    return size * (parallel ? 1 : distance(depth, w)) * (1 + penalty * (dx * dx + dy * dy));
  };
}
