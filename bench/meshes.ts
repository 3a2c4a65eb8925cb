// Indexed triangles that lie wholly between the near and far planes.
import { camera, type Scene } from './scenes.js';

export interface MeshScene extends Scene {
  indices: Uint32Array<ArrayBuffer>;
}

/** A grid of cells of two triangles each, whose vertices `place` puts, given two numbers from −1 to 1. */
function sheet(
  cells: number,
  scale: number,
  eye: [number, number, number],
  place: (u: number, v: number) => number[],
): MeshScene {
  const side = cells + 1;
  const positions = new Float32Array(3 * side * side);
  const indices = new Uint32Array(6 * cells * cells);
  for (let i = 0; i < side * side; i++) {
    const [column, row] = [i % side, Math.floor(i / side)];
    positions.set(place((2 * column) / cells - 1, (2 * row) / cells - 1), 3 * i);
    if (column === cells || row === cells) continue;
    indices.set([i, i + 1, i + side + 1, i, i + side + 1, i + side], 6 * (row * cells + column));
  }
  // A row that is copied from a texture must be a multiple of 256 bytes.
  const blocks = Math.min(Math.ceil(30 * scale), 30);
  const view = { ...camera(eye, [0, 0, 0], 1, 20), viewport: { width: 64 * blocks, height: 36 * blocks } };
  return { positions, indices, count: indices.length / 3, view, given: { geometry: { positions, indices }, view } };
}

/** At a `scale` of 1, a million triangles of hills at 1080p, which hide each other, fill most of the screen and run off its sides. */
export function hills(scale: number): MeshScene {
  return sheet(Math.ceil(708 * scale), scale, [0.5, 3, 3], (u, v) => [
    3.5 * u,
    0.3 * Math.sin(14 * u) * Math.cos(11 * v),
    2.5 * v - 0.5,
  ]);
}

/** Two triangles that fill the screen. */
export function wall(scale: number): MeshScene {
  return sheet(1, scale, [0.3, 0.2, 3], (u, v) => [6 * u, 6 * v, 0]);
}
