// Points that lie behind others, by a depth buffer of squares.
import { hiddenPoints } from '../../core/occlusion.js';
import type { Points, View } from '../../core/types.js';
import type { Drawn, Stage } from '../nearest.js';
import { spacing } from '../paint.js';
import { reducePoints } from '../reduce.js';
import { sortedSample } from '../sample.js';
import { upright } from '../upright.js';

export interface HiddenOptions {
  /** The side in pixels of the square that each point hides. Default: enough to close the gaps, up to 7. */
  pointSize?: number;
  /** How far behind a square a point may lie and stay, in the positions' units. Default: 2% of the median distance. */
  tolerance?: number;
}

const TOLERANCE_SHARE = 0.02;

/**
 * Gives a function that leaves out what lies behind the surfaces that a drawing's nearest points make. It takes points
 * as projected in `full`, of which the stage's view may be a reduction.
 */
export async function hiddenFilter(
  stage: Stage,
  drawing: Drawn,
  full: View,
  options: HiddenOptions,
): Promise<(points: Points) => Points> {
  const { engine, view, signal } = stage;
  const surface = await drawing.nearest();
  const front = upright(await engine.project(surface, view, { signal }), view);
  const pointSize = options.pointSize ?? Math.ceil(spacing(front, view.viewport));
  const image = await engine.rasterize(surface, view, { pointSize, signal });
  const distances = sortedSample(front.count, (i) => front.screen[4 * i + 3]);
  const tolerance = options.tolerance ?? TOLERANCE_SHARE * (distances[distances.length >> 1] ?? 0);
  return (points) => {
    const hidden = hiddenPoints(reducePoints(points, full, view), image, view, { tolerance });
    const sources = points.sources.filter((_, row) => !hidden[row]);
    return { count: sources.length, sources, screen: points.screen.filter((_, at) => !hidden[at >> 2]) };
  };
}
