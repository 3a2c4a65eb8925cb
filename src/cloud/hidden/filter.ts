// Leaves hidden points out of results.
import { object } from '../../core/check.js';
import { EMPTY } from '../../core/image.js';
import type { DepthImage, Input, Options, Points, View } from '../../core/types.js';
import type { Engine } from '../../engine/types.js';
import { checkFunction } from '../check.js';
import type { Drawn, Stage } from '../nearest.js';
import { reducePoints, reduceView } from '../reduce.js';
import { occlusionOf } from './occlusion.js';
import { NEIGHBOURS } from './reach.js';
import { type HiddenOptions, squaresOf } from './squares.js';

export type { HiddenOptions };

/** Moves the rows that are not hidden to the front, in the memory of `points`. */
export function withoutHidden({ sources, screen }: Points, hidden: Uint8Array): Points {
  let count = 0;
  for (let row = 0; row < hidden.length; row++) {
    // Copying every row costs less than a branch that cannot be predicted.
    sources[count] = sources[row];
    screen[4 * count] = screen[4 * row];
    screen[4 * count + 1] = screen[4 * row + 1];
    screen[4 * count + 2] = screen[4 * row + 2];
    screen[4 * count + 3] = screen[4 * row + 3];
    count += 1 - hidden[row];
  }
  return { count, sources: sources.subarray(0, count), screen: screen.subarray(0, 4 * count) };
}

/** Whether no drawn point can have its neighbours, so that there is no surface to find. */
function tooFew({ sources }: DepthImage): boolean {
  let drawn = 0;
  for (let at = 0; at < sources.length && drawn <= NEIGHBOURS; at++) if (sources[at] !== EMPTY) drawn++;
  return drawn <= NEIGHBOURS;
}

/**
 * Gives a function that leaves out, in place, what lies behind the surfaces that a drawing's nearest points make. It
 * takes points as projected in `full`, of which the stage's view may be a reduction.
 */
export async function hiddenFilter(
  stage: Stage,
  drawing: Drawn,
  full: View,
  options: HiddenOptions,
): Promise<(points: Points) => Points> {
  const { view } = stage;
  const tuned = options.pointSize !== undefined || options.tolerance !== undefined;
  const image = await drawing.finish();
  const occlusion = tuned || tooFew(image) ? await squaresOf(stage, drawing, options) : occlusionOf(image, view);
  return (points) => withoutHidden(points, occlusion.hidden(reducePoints(points, full, view)));
}

/** What `engine.project` gives, less the points that lie behind the surfaces which the others make. */
export async function seenPoints(
  engine: Engine,
  input: Input,
  view: View,
  options: Pick<Options<Points>, 'into' | 'signal'> = {},
): Promise<Points> {
  checkFunction(object(engine, 'engine').rasterize, 'engine.rasterize');
  const { into, signal } = object(options, 'options');
  const reduced = reduceView(view);
  const occlusion = occlusionOf(await engine.rasterize(input, reduced, { signal }), reduced);
  const points = await engine.project(input, view, { into, signal });
  return withoutHidden(points, occlusion.hidden(reducePoints(points, view, reduced)));
}
