// The depth beyond which a cell has nearer points in all four diagonal directions.
import type { Hiders } from './hiders.js';
import type { Reaches } from './reach.js';

/** Where each cell stood for the square of side 2 · `half` that starts there, makes it stand for one of side `half`. */
function halve(depths: Float32Array, columns: number, half: number): void {
  // Depths are not negative, so their bits order as they do, and integers need no branch.
  const bits = new Int32Array(depths.buffer);
  for (let row = 0; row < bits.length; row += columns) {
    for (let at = row + columns - 1; at >= row + half; at--) bits[at] = lesser(bits[at], bits[at - half]);
  }
  for (let at = bits.length - 1, up = half * columns; at >= up; at--) bits[at] = lesser(bits[at], bits[at - up]);
}

function lesser(a: number, b: number): number {
  const difference = (a - b) | 0;
  return (b + (difference & (difference >> 31))) | 0;
}

/**
 * For each direction, every hider paints a square on that side of it, and the least depth wins. A square is four whose
 * side is a power of two. The largest are marked first and then halved, so size costs little.
 */
export function surroundedBeyond(
  { cell, columns, rows, count, places }: Hiders,
  { sides, thicknesses }: Reaches,
): Float32Array {
  const sideOf = (point: number): number => Math.ceil(sides[point] / cell);
  const levels: number[][] = Array.from({ length: 32 }, () => []);
  for (let point = 0; point < count; point++) if (sides[point] > 0) levels[31 - Math.clz32(sideOf(point))].push(point);
  while (levels.at(-1)?.length === 0) levels.pop();

  const beyond = new Float32Array(columns * rows).fill(-Infinity);
  const depths = new Float32Array(columns * rows);
  const mark = (at: number, depth: number): void => {
    if (depth < depths[at]) depths[at] = depth;
  };
  for (let direction = 0; direction < 4; direction++) {
    // The grid is mirrored so that squares run towards its far corner, where they are simply cut off.
    const [flipX, flipY] = [direction & 1, direction & 2];
    depths.fill(Infinity);
    for (let level = levels.length - 1; level >= 0; level--) {
      for (const point of levels[level]) {
        // It starts one row and one column away, or a plane's own points would surround each other.
        const column = Math.floor(places[3 * point] / cell);
        const row = Math.floor(places[3 * point + 1] / cell);
        const x = 1 + (flipX ? columns - 1 - column : column);
        const y = 1 + (flipY ? rows - 1 - row : row);
        if (x >= columns || y >= rows) continue;
        const depth = places[3 * point + 2] + thicknesses[point];
        const rest = sideOf(point) - (1 << level);
        const at = y * columns + x;
        const right = x + rest < columns ? rest : 0;
        const down = y + rest < rows ? rest * columns : 0;
        mark(at, depth);
        mark(at + right, depth);
        mark(at + down, depth);
        mark(at + right + down, depth);
      }
      if (level > 0) halve(depths, columns, 1 << (level - 1));
    }
    for (let y = 0, at = 0; y < rows; y++) {
      const row = (flipY ? rows - 1 - y : y) * columns;
      for (let x = 0; x < columns; x++, at++) {
        const depth = depths[row + (flipX ? columns - 1 - x : x)];
        if (depth > beyond[at]) beyond[at] = depth;
      }
    }
  }
  return beyond;
}
