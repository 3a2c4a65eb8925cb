import { unit } from './check.js';
import { fromRotation } from './mat4.js';
import { cross, dot, length } from './vec3.js';

/** A camera's x, y and z axes in the world. */
export type Basis = [x: number[], y: number[], z: number[]];

/** Below this sine, rounding and not `up` would decide which way the camera rolls. */
const ALIGNED = 1e-12;

/** Whether two unit vectors lie along one line. */
export function aligned(a: number[], b: number[]): boolean {
  return length(cross(a, b)) < ALIGNED;
}

/** The right-handed orthonormal basis with z along `back` and y nearest to `up`, both unit vectors. */
export function basisOf(back: number[], up: number[]): Basis {
  // Looking along `up`, the world's x stays to the right, as it does on the way there from the front.
  const across = aligned(up, back) ? (Math.abs(back[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]) : cross(up, back);
  const y = unit(cross(back, across), 'up');
  return [cross(y, back), y, back];
}

/** Where a unit quaternion takes the x, y and z axes. */
export function axesOf(q: number[]): Basis {
  const m = Array.from(fromRotation(q));
  return [m.slice(0, 3), m.slice(4, 7), m.slice(8, 11)];
}

/** The matrix that measures a point from `origin` along each of three rows. */
export function intoBasis([x, y, z]: Basis, origin: number[]): Float64Array {
  // biome-ignore format: one column a line
  return Float64Array.of(
    x[0], y[0], z[0], 0,
    x[1], y[1], z[1], 0,
    x[2], y[2], z[2], 0,
    0 - dot(x, origin), 0 - dot(y, origin), 0 - dot(z, origin), 1,
  );
}

/** The sum of the axes, each times its coordinate. */
export function outOfBasis([x, y, z]: Basis, [a, b, c]: number[]): number[] {
  return x.map((_, i) => a * x[i] + b * y[i] + c * z[i]);
}
