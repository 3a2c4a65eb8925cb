// Spends a budget of points evenly over the screen: each block that may be seen gets a share in proportion to the pixels
// that it covers, and what a block cannot use goes to the others.
import { visibleRuns } from '../bounds.js';
import type { Folded } from '../constants.js';
import { Equation, evaluate } from '../equations.js';
import { type Blocks, SPATIAL_BLOCK } from './blocks.js';

/** Gives the pixels that a block covers, or would on a screen without edges: a prefix samples all of it. */
function coverage(
  { view, equations: e, anchor }: Folded,
  { bounds: [boxes], sizes }: Blocks,
): (block: number) => number {
  const { x: X, y: Y, w: W } = Equation;
  const [across, down] = [view.width / 2, view.height / 2];
  const radial = view.lens?.radial && view.lens;
  return (block) => {
    const [at, size] = [6 * block, 4 * block];
    const x = (boxes[at] + boxes[at + 3]) / 2;
    const y = (boxes[at + 1] + boxes[at + 4]) / 2;
    const z = (boxes[at + 2] + boxes[at + 5]) / 2;
    // The pixels in a unit of area that faces each axis.
    let nx: number;
    let ny: number;
    let nz: number;
    if (radial) {
      const scale = Math.abs(radial.fx * radial.fy) / Math.hypot(x - anchor[0], y - anchor[1], z - anchor[2]) ** 3;
      [nx, ny, nz] = [scale * (x - anchor[0]), scale * (y - anchor[1]), scale * (z - anchor[2])];
    } else {
      const w = evaluate(e, W, x, y, z);
      if (!(w > 0)) return Infinity;
      const u = evaluate(e, X, x, y, z) / w;
      const v = evaluate(e, Y, x, y, z) / w;
      const scale = (across * down) / (w * w);
      const ux = e[X] - u * e[W];
      const uy = e[X + 1] - u * e[W + 1];
      const uz = e[X + 2] - u * e[W + 2];
      const vx = e[Y] - v * e[W];
      const vy = e[Y + 1] - v * e[W + 1];
      const vz = e[Y + 2] - v * e[W + 2];
      nx = scale * (uy * vz - uz * vy);
      ny = scale * (uz * vx - ux * vz);
      nz = scale * (ux * vy - uy * vx);
    }
    const area = Math.abs(nx) * sizes[size] + Math.abs(ny) * sizes[size + 1] + Math.abs(nz) * sizes[size + 2];
    // What has no area, such as a wire or a wall seen edge on, still draws a line.
    const pixels = area + sizes[size + 3] * Math.sqrt(Math.sqrt(nx * nx + ny * ny + nz * nz));
    return Number.isNaN(pixels) ? Infinity : pixels;
  };
}

/** The points in a pixel at which the blocks take up the budget. Each round fills those that cannot hold their share. */
function densityFor(budget: number, counts: number[], pixels: number[]): number {
  for (let density = 0; ; ) {
    let left = budget;
    let open = 0;
    for (let i = 0; i < counts.length; i++) {
      if (density * pixels[i] >= counts[i]) left -= counts[i];
      else open += pixels[i];
    }
    if (!(left / open > density * 1.0001) || open === 0) return density;
    density = left / open;
  }
}

/** For each reading of an upload of `length` points, the runs to draw, as starts and ends in turn. */
export function spend(budget: number, blocks: Blocks, length: number, readings: readonly Folded[]): number[][] {
  const whole = readings.map((folded) => visibleRuns(blocks.bounds, folded, 0, length, SPATIAL_BLOCK));
  const counts: number[] = [];
  const pixels: number[] = [];
  let total = 0;
  for (const [reading, runs] of whole.entries()) {
    const { view } = readings[reading];
    const cover = coverage(readings[reading], blocks);
    for (let i = 0; i < runs.length; i += 2) {
      total += runs[i + 1] - runs[i];
      for (let first = runs[i]; first < runs[i + 1]; first += SPATIAL_BLOCK) {
        counts.push(Math.min(SPATIAL_BLOCK, length - first));
        pixels.push(Math.max(2 ** -20, Math.min(view.width * view.height, cover(first / SPATIAL_BLOCK))));
      }
    }
  }
  if (total <= budget) return whole;

  const density = densityFor(budget, counts, pixels);
  // Fractions are carried on, so that even a budget smaller than the number of blocks is spent.
  let [block, owed, spent] = [0, 0.5, 0];
  return whole.map((runs) => {
    const drawn: number[] = [];
    for (let i = 0; i < runs.length; i += 2) {
      for (let first = runs[i]; first < runs[i + 1]; first += SPATIAL_BLOCK, block++) {
        owed += Math.min(counts[block], density * pixels[block]);
        const count = Math.min(counts[block], Math.min(budget, Math.floor(owed)) - spent);
        spent += count;
        if (count === 0) continue;
        if (drawn.at(-1) === first) drawn[drawn.length - 1] = first + count;
        else drawn.push(first, first + count);
      }
    }
    return drawn;
  });
}
