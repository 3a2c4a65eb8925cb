import type { CheckedLens } from '../core/lens.js';
import { distort, fromPixel, fromPlane } from '../core/optics.js';

/** In pixels. A row that float32 rounded at the rim of the lens may lie this far beyond it. */
const BEYOND_RIM = 0.01;
const MOST_STEPS = 100;

/** The unit vector of camera space that a lens shows at a pixel. NaN if there is none. */
export function rayThrough(lens: CheckedLens, pixelX: number, pixelY: number): number[] {
  return fromPlane(lens, ...undistort(lens, ...fromPixel(lens, pixelX, pixelY)));
}

/**
 * The point of the lens's plane, within its valid radius, that `distort` takes to (x, y). NaN if there is none.
 * The usual fixed-point iteration diverges under strong distortion. This is Newton's method from the axis, each step
 * halved until it comes closer and stays inside that radius, so it cannot cross to where the model turns back.
 */
function undistort(lens: CheckedLens, x: number, y: number): [number, number] {
  let [u, v, atX, atY] = [0, 0, 0, 0];
  let miss = x * x + y * y;
  for (let steps = 0, closer = true; closer && miss > 1e-28 && steps < MOST_STEPS; steps++) {
    // The slopes are taken towards the axis, where the model is sure to hold.
    const h = 1e-7 * (1 + Math.abs(u) + Math.abs(v));
    const [hu, hv] = [u > 0 ? -h : h, v > 0 ? -h : h];
    const [alongU, alongV] = [distort(lens, u + hu, v), distort(lens, u, v + hv)];
    const [a, b, c, d] = [alongU[0] - atX, alongV[0] - atX, alongU[1] - atY, alongV[1] - atY];
    const stepU = (hu * (d * (x - atX) - b * (y - atY))) / (a * d - b * c);
    const stepV = (hv * (a * (y - atY) - c * (x - atX))) / (a * d - b * c);
    closer = false;
    for (let share = 1; !closer && share > 1e-9; share /= 2) {
      const [nextU, nextV] = [u + share * stepU, v + share * stepV];
      if (!(nextU * nextU + nextV * nextV <= lens.limit)) continue;
      const [nextX, nextY] = distort(lens, nextU, nextV);
      const nextMiss = (x - nextX) ** 2 + (y - nextY) ** 2;
      closer = nextMiss < miss;
      if (closer) [u, v, atX, atY, miss] = [nextU, nextV, nextX, nextY, nextMiss];
    }
  }
  return Math.hypot((x - atX) * lens.fx, (y - atY) * lens.fy) <= BEYOND_RIM ? [u, v] : [NaN, NaN];
}
