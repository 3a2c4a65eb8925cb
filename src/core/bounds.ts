import { type Folded, lensPlane } from './constants.js';
import { Equation } from './equations.js';
import { windowOf } from './region.js';
import { sideOf } from './region-boxes.js';

/** Vertices in a block. A multiple of 2 and 3, so that only a strip's last segment reaches into the next. */
export const BLOCK = 192;
/** Boxes under each box of the level above. */
const FAN_OUT = 8;

/**
 * A tree of boxes over consecutive blocks of a stream, from the blocks up to one root. A box is its least
 * x, y, z and then its greatest, over the finite vertices; without any, least exceeds greatest.
 */
export type Bounds = Float64Array[];

export function emptyBoxes(count: number): Float64Array {
  const boxes = new Float64Array(6 * count).fill(Infinity);
  for (let at = 3; at < boxes.length; at += 6) boxes.fill(-Infinity, at, at + 3);
  return boxes;
}

export function buildBounds(blocks: Float64Array): Bounds {
  const levels = [blocks];
  for (let below = blocks; below.length > 6; below = levels[levels.length - 1]) {
    const above = emptyBoxes(Math.ceil(below.length / 6 / FAN_OUT));
    for (let box = 0; 6 * box < below.length; box++) {
      for (let axis = 0, to = 6 * Math.floor(box / FAN_OUT); axis < 3; axis++, to++) {
        above[to] = Math.min(above[to], below[6 * box + axis]);
        above[to + 3] = Math.max(above[to + 3], below[6 * box + axis + 3]);
      }
    }
    levels.push(above);
  }
  return levels;
}

/** The box around all the blocks. */
export function rootOf(blocks: Float64Array): Float64Array {
  return buildBounds(blocks).at(-1) as Float64Array;
}

/**
 * Planes that every visible point is inside. The sides close in on a region's box. Under a lens, they are those of the
 * widest cone that it shows, if any.
 */
export function hullOf({ view, equations }: Folded): number[] {
  const { lens } = view;
  if (lens?.radial) return equations.slice(Equation.planes);
  const planes = equations.slice(Equation.z);
  const [scaleU, scaleV, offsetU, offsetV] = lens ? lensPlane(view, lens) : [1, 1, 0, 0];
  const reach = lens ? Math.tan(lens.field) * (1 + Math.abs(lens.skew) / lens.fx) : 0;
  const [left, bottom, right, top] = lens ? [-reach, -reach, reach, reach] : windowOf(view);
  for (const [sign, u, v] of [
    [-1, right, top],
    [1, left, bottom],
  ]) {
    for (let i = 0; i < 4; i++)
      planes.push(sign * ((offsetU - u) * equations[Equation.w + i] + scaleU * equations[Equation.x + i]));
    for (let i = 0; i < 4; i++)
      planes.push(sign * ((offsetV - v) * equations[Equation.w + i] + scaleV * equations[Equation.y + i]));
  }
  return planes;
}

/** Gives -1 for a box wholly outside a plane, else those of the planes in the mask `open` that cross it. */
function classify(boxes: Float64Array, at: number, planes: readonly number[], open: number): number {
  if (boxes[at] > boxes[at + 3]) return -1;
  for (let rest = open; rest !== 0; rest &= rest - 1) {
    const plane = 31 - Math.clz32(rest & -rest);
    let least = planes[4 * plane + 3];
    let most = least;
    for (let axis = 0; axis < 3; axis++) {
      const slope = planes[4 * plane + axis];
      least += slope * boxes[at + axis + (slope < 0 ? 3 : 0)];
      most += slope * boxes[at + axis + (slope < 0 ? 0 : 3)];
    }
    // The margin keeps a box that touches the plane, whichever way float64 rounded.
    if (most < -1e-14 * Math.abs(planes[4 * plane + 3])) return -1;
    if (least >= 0) open &= ~(1 << plane);
  }
  return open;
}

/** The runs of the vertices `first` to `end` whose blocks the view may see, as starts and ends in turn. */
export function visibleRuns(bounds: Bounds, folded: Folded, first: number, end: number, block = BLOCK): number[] {
  const planes = hullOf(folded);
  const runs: number[] = [];
  const { lens, region } = folded.view;
  // An outline is tested only on boxes whose vertices would cost more than its corners.
  const worthwhile = region && !lens ? Math.max(1024, 2 * region.corners.length) : Infinity;
  const visit = (level: number, size: number, from: number, to: number, open: number, outlined: boolean): void => {
    for (let box = Math.floor(from / size); box * size < to; box++) {
      const crossing = classify(bounds[level], 6 * box, planes, open);
      if (crossing < 0) continue;
      const side = region && outlined && size >= worthwhile && sideOf(folded, region, bounds[level], 6 * box);
      if (side === 'outside') continue;
      const start = Math.max(from, box * size);
      const stop = Math.min(to, (box + 1) * size);
      const across = side === 'across';
      if ((crossing > 0 || across) && level > 0) visit(level - 1, size / FAN_OUT, start, stop, crossing, across);
      else if (runs.length > 0 && runs[runs.length - 1] === start) runs[runs.length - 1] = stop;
      else runs.push(start, stop);
    }
  };
  // Start from the largest boxes that the range can fill.
  let level = 0;
  while (level + 1 < bounds.length && block * FAN_OUT ** (level + 1) < end - first) level++;
  visit(level, block * FAN_OUT ** level, first, end, 2 ** (planes.length / 4) - 1, true);
  return runs;
}
