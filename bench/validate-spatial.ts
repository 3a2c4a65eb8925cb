// Checks of results that hold a chosen part of the points, in any order.
import { EMPTY } from '../src/core/image.js';
import type { DepthImage, Points } from '../src/core/types.js';
import type { Circle } from './land.js';
import type { Scene } from './scenes.js';
import { checkPoints, forEachVisible, PIXELS, RELATIVE } from './validate.js';
import { checkImage } from './validate-images.js';

/** A pick: which circle it was made in, and the point found, if any. */
export interface Picked {
  circle: number;
  source: number | undefined;
}

function gather(positions: Float32Array, sources: Uint32Array): Float32Array<ArrayBuffer> {
  const gathered = new Float32Array(3 * sources.length);
  for (let i = 0; i < gathered.length; i++) gathered[i] = positions[3 * sources[Math.floor(i / 3)] + (i % 3)];
  return gathered;
}

/** Throws unless some pixels are filled, within the budget, each by a point that lands in it. Gives their number. */
export function checkSample({ positions, view }: Scene, image: DepthImage, budget: number): number {
  const drawn = image.sources.filter((source) => source !== EMPTY);
  if (drawn.length === 0 || drawn.length > budget) {
    throw new Error(`${drawn.length} pixels are filled; expected 1 to ${budget}`);
  }
  let next = 0;
  const sources = image.sources.map((source) => (source === EMPTY ? EMPTY : next++));
  checkImage({ positions: gather(positions, drawn), count: drawn.length, view }, { ...image, sources });
  return drawn.length;
}

/** The share of the exact image's pixels in which the other's w is within 2% of its own. */
export function likeness(exact: Float32Array, w: Float32Array): number {
  let [filled, close] = [0, 0];
  for (let at = 0; at < exact.length; at++) {
    if (exact[at] === Infinity) continue;
    filled++;
    if (Math.abs(w[at] - exact[at]) <= 0.02 * exact[at]) close++;
  }
  return close / filled;
}

/** By the even-odd rule. Undefined beside an edge, where either verdict is right. */
function isInside(polygon: number[], x: number, y: number): boolean | undefined {
  let inside = false;
  for (let to = 0, from = polygon.length - 2; to < polygon.length; from = to, to += 2) {
    const [dx, dy] = [polygon[to] - polygon[from], polygon[to + 1] - polygon[from + 1]];
    const [px, py] = [x - polygon[from], y - polygon[from + 1]];
    const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy)));
    if ((px - along * dx) ** 2 + (py - along * dy) ** 2 <= PIXELS ** 2) return undefined;
    if (polygon[from + 1] > y !== polygon[to + 1] > y && px < (py * dx) / dy) inside = !inside;
  }
  return inside;
}

/** Throws unless the rows are the visible points inside `polygon`, each once and in place. Gives their number. */
export function checkSelection({ positions, view }: Scene, polygon: number[], result: Points): number {
  const { count, screen } = result;
  const sources = result.sources.subarray(0, count);
  const [xs, ys] = [0, 1].map((axis) => polygon.filter((_, i) => i % 2 === axis));
  const [left, top] = [xs, ys].map((all) => Math.min(...all) - PIXELS);
  const [right, bottom] = [xs, ys].map((all) => Math.max(...all) + PIXELS);
  const selected = new Set(sources);
  let rightly = 0;
  forEachVisible(positions, view, (source, sure, x, y) => {
    if (x < left || x > right || y < top || y > bottom) return;
    const inside = isInside(polygon, x, y);
    if (inside === false) return;
    if (selected.has(source)) rightly++;
    else if (inside && sure) throw new Error(`point ${source} is inside the region, but not in the result`);
  });
  if (rightly !== count) throw new Error(`${count - rightly} rows repeat a point, or hold one outside the region`);
  return checkPoints(gather(positions, sources), view, { count, sources: sources.map((_, row) => row), screen });
}

/** A function that throws unless a pick found the nearest point in its circle. No two circles may share a column. */
export function pickCheck({ positions, view }: Scene, circles: readonly Circle[]): (picked: Picked) => number {
  const circleAt = new Int32Array(view.viewport.width).fill(-1);
  for (const [i, { x, radius }] of circles.entries()) circleAt.fill(i, x - radius - 1, x + radius + 2);
  const candidates = circles.map(() => new Map<number, number>());
  const nearest = circles.map(() => Infinity);
  forEachVisible(positions, view, (source, sure, x, y, _depth, w) => {
    const i = circleAt[Math.floor(x)];
    if (!(i >= 0)) return;
    const beyond = Math.sqrt((x - circles[i].x) ** 2 + (y - circles[i].y) ** 2) - circles[i].radius;
    if (beyond <= PIXELS) candidates[i].set(source, w);
    if (sure && beyond < -PIXELS) nearest[i] = Math.min(nearest[i], w);
  });
  return ({ circle, source }) => {
    const w = source === undefined ? Infinity : candidates[circle].get(source);
    if (w === undefined) throw new Error(`point ${source} was picked, but is not in circle ${circle}`);
    if (w > nearest[circle] * (1 + RELATIVE)) {
      throw new Error(`the pick in circle ${circle} has w ${w}, but a point there has ${nearest[circle]}`);
    }
    return Number(source !== undefined);
  };
}
