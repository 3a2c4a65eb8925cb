// Which of two photos shows a point better.
import { type DepthScale, depthScale } from '../../core/depth.js';
import type { View } from '../../core/types.js';
import { checkView } from '../../core/view.js';
import { magnification } from '../hidden/scale.js';

/** A pixel in a corner counts this much larger again, since lenses are dim, soft and least well calibrated there. */
const CORNER_PENALTY = 1;

/**
 * The width of a photo's pixel at a point, in the positions' units, weighted by its distance from the photo's middle.
 * The photo is `pixels` wide, and fills the viewport.
 */
export class Coarseness {
  private readonly size: number;
  private readonly middleX: number;
  private readonly middleY: number;
  private readonly penalty: number;
  /** Most views have a distance that is a multiple of w, which `size` then includes. */
  private readonly distance: DepthScale['distance'] | undefined;

  constructor(view: View, pixels: number) {
    const checked = checkView(view);
    const { x: left, y: top, width, height } = checked;
    const { parallel, radial, perUnit, distance } = depthScale(checked);
    if (parallel) this.distance = () => 1;
    else if (radial) this.distance = distance;
    this.size = width / (pixels * magnification(checked, parallel) * (this.distance ? 1 : perUnit));
    this.middleX = left + width / 2;
    this.middleY = top + height / 2;
    // A panorama has no middle.
    this.penalty = view.lens?.model === 'equirectangular' ? 0 : (4 * CORNER_PENALTY) / (width ** 2 + height ** 2);
  }

  /** Of a row of `project`. Less is better. */
  at(x: number, y: number, depth: number, w: number): number {
    const dx = x - this.middleX;
    const dy = y - this.middleY;
    return this.size * (this.distance ? this.distance(depth, w) : w) * (1 + this.penalty * (dx * dx + dy * dy));
  }
}
