// What every back end shares of scan conversion. Clipped triangles are snapped to a grid of subpixels, where edge
// functions are exact integers, and a pixel centre on an edge goes to the triangle for which that edge is a top or a
// left one (Pineda, "A Parallel Algorithm for Polygon Rasterization", 1988). So a closed mesh cannot leak.
import { atMost } from './check.js';
import { Equation, foldEquations } from './equations.js';
import { imageSize } from './image.js';
import type { CheckedView } from './view.js';

/** Steps in a pixel. Snapping moves a vertex by at most 0.003 px. */
export const SUBPIXELS = 256;
/** The longest side of an image, so that float32 holds every subpixel. */
const LONGEST_SIDE = 2 ** 15;

export function checkScanSize(view: CheckedView): void {
  atMost(
    Math.max(...imageSize(view)),
    LONGEST_SIDE,
    'view.viewport',
    'the longer side of view.viewport, for triangles,',
  );
}

/**
 * The view in which clipping gives what scan conversion needs: x and y from the image's corner, and in place of depth
 * the key that pixels are contested with, which like depth is linear on screen.
 */
export function keyedView(view: CheckedView, keyIsDepth: boolean): CheckedView {
  const equations = foldEquations(view);
  const key = equations.slice(keyIsDepth ? Equation.z : Equation.far);
  const matrix = view.matrix.map((value, i) => (i % 4 === 2 ? key[i >> 2] : value));
  return { ...view, matrix, openGL: false, x: 0, y: 0, minDepth: 0, maxDepth: 1 };
}

/** The depths of the keys 0 and 1. */
export function depthsOfKeys({ minDepth, maxDepth }: CheckedView, keyIsDepth: boolean): [number, number] {
  return keyIsDepth ? [minDepth, maxDepth] : [maxDepth, minDepth];
}
