// Rolling terrain whose points come in no order, and what is asked of it.
import { mat4d } from 'wgpu-matrix';
import type { View } from '../src/core/types.js';
import { type Scene, seeded } from './scenes.js';

const VIEWPORT = { width: 960, height: 540 };
const LASSO_CORNERS = 48;

export interface Circle {
  x: number;
  y: number;
  radius: number;
}

/** Close to a sine of period 1, and much cheaper. */
function wave(turns: number): number {
  const t = turns - Math.floor(turns);
  return 20.8 * t * (0.5 - t) * (1 - t);
}

function heightAt(x: number, y: number): number {
  return 0.04 * wave(1.1 * x + 0.3 * y) * wave(0.9 * y + 0.2) + 0.01 * wave(3.7 * x) * wave(4.3 * y - 1.3 * x);
}

function looking(eye: number[], target: number[], up: number[]): View {
  const projection = mat4d.perspective(Math.PI / 3, VIEWPORT.width / VIEWPORT.height, 0.02, 5);
  return { matrix: mat4d.multiply(projection, mat4d.lookAt(eye, target, up)), viewport: VIEWPORT };
}

/** Each point is drawn anywhere on the same square, so there is nothing to shuffle. An oblique view shows them all. */
export function shuffledLand(count: number): Scene {
  const positions = new Float32Array(3 * count);
  const random = seeded();
  for (let at = 0; at < positions.length; at += 3) {
    const x = random();
    const y = random();
    positions[at] = x;
    positions[at + 1] = y;
    positions[at + 2] = heightAt(x, y);
  }
  return { positions, count, view: looking([0.04, -1.62, 1], [0, -0.3, 0], [0, 0, 1]) };
}

/** About 1% of the land, from above. */
export function patchOf(land: Scene): Scene {
  const [x, y] = [-0.2, 0.1];
  return { ...land, view: looking([x, y, heightAt(x, y) + 0.13], [x, y, 0], [0.2, 1, 0]) };
}

/** A polygon with bays in the middle of the screen, around 1% of it. */
export function lasso(): number[] {
  const corners = Array.from({ length: LASSO_CORNERS }, (_, i) => {
    const angle = (2 * Math.PI * i) / LASSO_CORNERS;
    const radius = 1 + 0.25 * Math.sin(3 * angle) + 0.1 * Math.sin(7 * angle);
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });
  const area = corners.reduce((sum, [x, y], i) => {
    const [nextX, nextY] = corners[(i + 1) % LASSO_CORNERS];
    return sum + (x * nextY - nextX * y) / 2;
  }, 0);
  const { width, height } = VIEWPORT;
  const scale = Math.sqrt((0.01 * width * height) / area);
  return corners.flatMap(([x, y]) => [width / 2 + scale * x, height / 2 + scale * y]);
}

/** Places to pick at, from the far side of the land to the near one. */
export const CIRCLES: readonly Circle[] = Array.from({ length: 16 }, (_, i) => ({
  x: 330.3 + 24 * i,
  y: 160.6 + 17 * i,
  radius: 4,
}));
