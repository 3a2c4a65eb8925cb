// What the formats of registered scans share.
import { grouped } from '../../../core/errors.js';

/** The attribute that tells which scan of its file a point is from, counted from 0. */
export const SCAN = 'scan';

export const NORMALS = ['nx', 'ny', 'nz'] as const;

/** Each channel of a point that has no colour, among points that do. */
export const NO_COLOR = 255;

/** Takes packed x, y, z from a scanner's frame to the file's, in place. `pose` is affine and column-major. */
export function place(points: Float64Array, pose: ArrayLike<number>): void {
  const [a, b, c, , d, e, f, , g, h, i, , tx, ty, tz] = Array.from(pose);
  for (let at = 0; at < points.length; at += 3) {
    const x = points[at];
    const y = points[at + 1];
    const z = points[at + 2];
    points[at] = a * x + d * y + g * z + tx;
    points[at + 1] = b * x + e * y + h * z + ty;
    points[at + 2] = c * x + f * y + i * z + tz;
  }
}

/** As `place`, for a direction. */
export function turned(x: number, y: number, z: number, pose: ArrayLike<number>, axis: number): number {
  return pose[axis] * x + pose[4 + axis] * y + pose[8 + axis] * z;
}

export function leftOut(count: number, total: number, reason: string): string {
  return `${grouped(count)} of ${grouped(total)} points ${count === 1 ? 'is' : 'are'} left out as ${reason}`;
}
