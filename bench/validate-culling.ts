// Float64 loops that share nothing with any contestant.
import type { Crowd } from './instances.js';
import { RELATIVE } from './validate.js';

export interface Kept {
  count: number;
  sources: Uint32Array;
}

/** Of the geometry's box, along each axis. */
export function halfSizeOf({ positions }: Crowd): number[] {
  return [0, 1, 2].map((axis) => Math.max(...positions.filter((_, at) => at % 3 === axis)));
}

/** The six planes of a matrix with depth from 0, with unit normals that point inward. */
function planesOf(m: ArrayLike<number>): number[][] {
  // biome-ignore format: the row, its sign, and how much of w
  const sides = [[0, 1, 1], [0, -1, 1], [1, 1, 1], [1, -1, 1], [2, 1, 0], [2, -1, 1]];
  return sides.map(([row, sign, w]) => {
    const plane = [0, 4, 8, 12].map((at) => sign * m[at + row] + w * m[at + 3]);
    return plane.map((value) => value / Math.hypot(plane[0], plane[1], plane[2]));
  });
}

/**
 * A function that throws unless a result lists, in order, just the instances whose box or sphere is not wholly outside
 * a plane. It gives their number, and spoils the result.
 */
export function cullingCheck(crowd: Crowd, bound: 'box' | 'sphere'): (kept: Kept) => number {
  const { positions, count, view } = crowd;
  const half = halfSizeOf(crowd);
  let radius = 0;
  for (let at = 0; at < positions.length; at += 3) {
    radius = Math.max(radius, Math.hypot(...positions.subarray(at, at + 3)));
  }
  const [m, planes] = [view.instances, planesOf(view.matrix)];
  const along = (plane: number[], at: number): number => plane[0] * m[at] + plane[1] * m[at + 1] + plane[2] * m[at + 2];
  // How far each bound reaches inside the plane that it is most outside of.
  const margins = new Float64Array(count).map((_, i) => {
    const at = 16 * i;
    let least = Infinity;
    for (const plane of planes) {
      let reach = 0;
      if (bound === 'sphere') reach = radius * Math.sqrt(m[at] ** 2 + m[at + 1] ** 2 + m[at + 2] ** 2);
      else for (let k = 0; k < 3; k++) reach += half[k] * Math.abs(along(plane, at + 4 * k));
      least = Math.min(least, along(plane, at + 12) + plane[3] + reach);
    }
    return least;
  });
  return (kept) => {
    let row = 0;
    for (let i = 0; i < count; i++) {
      const listed = row < kept.count && kept.sources[row] === i;
      if (listed) row++;
      if (listed && margins[i] < -RELATIVE) throw new Error(`instance ${i} is kept, but its ${bound} is outside`);
      if (!listed && margins[i] > RELATIVE) throw new Error(`instance ${i} is not in row ${row} of the result`);
    }
    if (row !== kept.count) throw new Error(`the result has ${kept.count} instances; expected ${row}`);
    kept.sources.fill(0xffffffff, 0, row);
    return row;
  };
}
