import { object } from '../core/check.js';
import { Equation, foldEquations } from '../core/equations.js';
import { bad } from '../core/errors.js';
import type { View } from '../core/types.js';
import { type CheckedView, checkView } from '../core/view.js';
import { cross } from './vec3.js';

/** a, b, c, d of ax + by + cz + d. */
export type Plane = number[];

/** Clip x, y, z and w as functions of a position, with depth from 0 to w, and w − z. */
export type ClipRows = Record<'x' | 'y' | 'z' | 'w' | 'far', Plane>;

export function clipRows(view: CheckedView): ClipRows {
  const rows = foldEquations(view);
  const [x, y, z, w, far] = [Equation.x, Equation.y, Equation.z, Equation.w, Equation.far].map((at) =>
    rows.slice(at, at + 4),
  );
  return { x, y, z, w, far };
}

/** a − scale·b. */
export function less(a: Plane, b: Plane, scale: number): Plane {
  return [a[0] - scale * b[0], a[1] - scale * b[1], a[2] - scale * b[2], a[3] - scale * b[3]];
}

/** A plane's value at a homogeneous point. */
export function valueAt(plane: Plane, point: number[]): number {
  return plane[0] * point[0] + plane[1] * point[1] + plane[2] * point[2] + plane[3] * point[3];
}

/** The direction of the line in which two planes meet, as a homogeneous point. */
export function along(a: Plane, b: Plane): number[] {
  const [x, y, z] = cross(a, b);
  return [x, y, z, 0];
}

/** The homogeneous point in which three planes meet, by Cramer's rule. */
export function meet(a: Plane, b: Plane, c: Plane): number[] {
  const [bc, ca, ab] = [along(b, c), along(c, a), along(a, b)];
  const part = (i: number): number => -(a[3] * bc[i] + b[3] * ca[i] + c[3] * ab[i]);
  return [part(0), part(1), part(2), valueAt(c, ab)];
}

export function singular(): Error {
  return bad('view.matrix', 'is singular, so it cannot be undone');
}

/** The planes of `frustumPlanes`. */
export function boundingPlanes({ x, y, z, w, far }: ClipRows): Plane[] {
  const size = (plane: Plane): number => Math.hypot(plane[0], plane[1], plane[2]);
  const normalized = (plane: Plane, noise = 0): Plane => {
    const length = size(plane);
    return length > noise ? plane.map((value) => value / length + 0) : [0, 0, 0, plane[3] < 0 ? -1 : 1];
  };
  const sides = [x, y].flatMap((row) => [less(row, w, -1), less(w, row, 1)]);
  // An infinite plane is a difference of rows that agree but for their rounding.
  const noise = 4 * Number.EPSILON * size(w);
  return [...sides.map((plane) => normalized(plane)), normalized(z, noise), normalized(far, noise)];
}

/** What shapes a view's volume. A whole `View` will do. */
export type ClipVolume = Pick<View, 'matrix' | 'depthRange'>;

function rowsOf(view: ClipVolume): ClipRows {
  const { matrix, depthRange } = object(view, 'view');
  return clipRows(checkView({ matrix, depthRange, viewport: { width: 1, height: 1 } }));
}

/**
 * The planes that bound a view, in the order of the outcodes: left, right, bottom, top, least depth, greatest depth.
 * Each is a, b, c, d with a unit normal that points inward, or (0, 0, 0, 1) at infinity. Under a lens they bound the
 * ideal pinhole camera.
 */
export function frustumPlanes(view: ClipVolume): Float64Array[] {
  return boundingPlanes(rowsOf(view)).map((plane) => Float64Array.from(plane));
}

/**
 * The corners of a view's volume. Corner i is on the right if i & 1, at the top if i & 2, and at the greatest depth if
 * i & 4. Each is x, y, z, 1, or a unit direction and 0 at infinity. A far plane that leans so much that an edge never
 * reaches it gives that corner a fourth number of −1.
 */
export function frustumCorners(view: ClipVolume): Float64Array[] {
  const rows = rowsOf(view);
  const planes = boundingPlanes(rows);
  if (valueAt(rows.w, meet(rows.x, rows.y, rows.z)) === 0) throw singular();
  return Array.from({ length: 8 }, (_, i) => {
    const corner = meet(planes[i & 1], planes[2 + ((i >> 1) & 1)], planes[4 + (i >> 2)]);
    const scale = Math.sign(valueAt(rows.w, corner)) * (Math.abs(corner[3]) || Math.hypot(...corner));
    if (scale === 0) throw singular();
    return Float64Array.from(corner, (value) => value / scale + 0);
  });
}
