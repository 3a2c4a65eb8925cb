import { EMPTY } from '../src/core/image.js';
import type { DepthImage } from '../src/core/types.js';
import type { Scene } from './scenes.js';
import { forEachVisible, PIXELS, RELATIVE } from './validate.js';

/** Throws unless each pixel holds its nearest point, then spoils the image. Gives the number of visible points. */
export function checkImage({ positions, view }: Scene, { width, height, sources, depth, w }: DepthImage): number {
  const cell = (at: number, size: number): number => Math.max(0, Math.min(size - 1, Math.floor(at)));
  let visible = 0;
  let winners = 0;
  forEachVisible(positions, view, (source, sure, x, y, ownDepth, ownW) => {
    visible++;
    // Beside a pixel's edge, a point may be in either.
    const first = cell(y - PIXELS, height) * width + cell(x - PIXELS, width);
    const across = cell(x + PIXELS, width) - cell(x - PIXELS, width);
    const last = cell(y + PIXELS, height) * width + cell(x + PIXELS, width);
    if (sure && first === last && !(w[first] <= ownW * (1 + RELATIVE))) {
      throw new Error(`pixel ${first} has w ${w[first]}, but point ${source} is nearer, at ${ownW}`);
    }
    const at = [first, first + across, last - across, last].find((pixel) => sources[pixel] === source);
    if (at === undefined) return;
    winners++;
    if (Math.abs(depth[at] - ownDepth) <= RELATIVE && Math.abs(w[at] - ownW) <= RELATIVE * ownW) return;
    throw new Error(`pixel ${at} has depth ${depth[at]} and w ${w[at]}; expected ${ownDepth} and ${ownW}`);
  });
  const filled = sources.reduce((sum, source, at) => sum + Number(source !== EMPTY || w[at] !== Infinity), 0);
  if (filled !== winners) throw new Error(`${filled - winners} pixels hold a point that does not land in them`);
  sources.fill(0);
  w.fill(Number.NaN);
  return visible;
}
