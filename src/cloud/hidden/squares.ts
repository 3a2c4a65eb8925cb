// Hidden points by a depth buffer of squares, for a caller who gives their size or a tolerance.
import { hiddenPoints } from '../../core/occlusion.js';
import type { Drawn, Stage } from '../nearest.js';
import { spacing } from '../paint.js';
import { sortedSample } from '../sample.js';
import { upright } from '../upright.js';
import type { Occlusion } from './occlusion.js';

/** With either of these, points are drawn as squares that hide what is behind them. With neither, nothing needs tuning. */
export interface HiddenOptions {
  /** The side in pixels of the square that each point hides. Default: enough to close the gaps, up to 7. */
  pointSize?: number;
  /** How far behind a square a point may lie and stay, in the positions' units. Default: 2% of the median distance. */
  tolerance?: number;
}

const TOLERANCE_SHARE = 0.02;

export async function squaresOf(stage: Stage, drawing: Drawn, options: HiddenOptions): Promise<Occlusion> {
  const { engine, view, signal } = stage;
  const surface = await drawing.nearest();
  const front = upright(await engine.project(surface, view, { signal }), view);
  const pointSize = options.pointSize ?? Math.ceil(spacing(front, view.viewport));
  const image = await engine.rasterize(surface, view, { pointSize, signal });
  const distances = sortedSample(front.count, (i) => front.screen[4 * i + 3]);
  const tolerance = options.tolerance ?? TOLERANCE_SHARE * (distances[distances.length >> 1] ?? 0);
  return { hidden: (points) => hiddenPoints(points, image, view, { tolerance }) };
}
