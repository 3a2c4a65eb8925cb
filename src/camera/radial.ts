// Pixels back to the world under a lens that sees to a right angle, where depth goes by the distance from its centre.
import { lensPlane } from '../core/constants.js';
import { depthScale } from '../core/depth.js';
import type { MountedLens } from '../core/optics.js';
import type { CheckedView } from '../core/view.js';
import { clipRows, meet, type Plane } from './planes.js';
import { rayThrough } from './undistort.js';

/** The point that lies `distance` along a ray of camera space, in the units of w. */
function pointOn(view: CheckedView, [right, down, ahead]: number[], distance: number): number[] {
  const lens = view.lens as MountedLens;
  const [scaleU, scaleV, offsetU, offsetV] = lensPlane(view, lens);
  const { x, y, w } = clipRows(view);
  const where = (row: Plane, value: number): Plane => [row[0], row[1], row[2], row[3] - value * distance];
  const clipX = (right + (lens.skew / lens.fx) * down - offsetU * ahead) / scaleU;
  const point = meet(where(x, clipX), where(y, (down - offsetV * ahead) / scaleV), where(w, ahead));
  return point.slice(0, 3).map((value) => value / point[3]);
}

export function unprojectRadially(screen: ArrayLike<number>, view: CheckedView, positions: Float64Array): Float64Array {
  const { distance, perUnit } = depthScale(view);
  const [, constant] = (view.lens as MountedLens).radial as number[];
  for (let at = 0; at < screen.length; at += 4) {
    const ray = rayThrough(view.lens as MountedLens, screen[at], screen[at + 1]);
    const byDepth = distance(screen[at + 2], screen[at + 3]) * perUnit;
    // A rounding of depth moves a point by its distance over the near one, and a rounding of the ray by 1 / cosine.
    // Away from a right angle w serves in any case, so a row that has only the camera's z right is placed rightly.
    const byW = Math.abs(ray[2]) > 1 / 16 || Math.abs(ray[2]) * byDepth > 8 * Math.abs(constant);
    if (Number.isFinite(byDepth + screen[at + 3]))
      positions.set(pointOn(view, ray, byW ? screen[at + 3] / ray[2] : byDepth), 0.75 * at);
  }
  return positions;
}

export function radialRay(
  view: CheckedView,
  x: number,
  y: number,
): { origin: Float64Array; direction: Float64Array; length: number } | null {
  const lens = view.lens as MountedLens;
  const ray = rayThrough(lens, x, y);
  if (ray.some(Number.isNaN)) return null;
  // Where clip z and w − z are 0. A slope that is only rounding means no far plane.
  const [a, b, c, d] = lens.radial as number[];
  const [near, far] = [
    [a, b],
    [c, d],
  ]
    .map(([slope, constant]) => (Math.abs(slope) > 1e-12 && constant / slope < 0 ? -constant / slope : Infinity))
    .sort((p, q) => p - q);
  const [origin, next] = [near, near + 1].map((distance) => pointOn(view, ray, distance));
  const step = next.map((value, axis) => value - origin[axis]);
  const size = Math.hypot(...step);
  return {
    origin: Float64Array.from(origin),
    direction: Float64Array.from(step, (value) => value / size + 0),
    length: (far - near) * size,
  };
}
