// Triangles can be drawn only in a pinhole view. Any view is covered by a few of those, in which each ray is looked up.
import { clipRows, less, type Plane, valueAt } from '../camera/planes.js';
import { rayThrough } from '../camera/undistort.js';
import { pickRay, type Ray } from '../camera/unproject.js';
import { lensPlane } from '../core/constants.js';
import { nearIsHigh } from '../core/depth.js';
import type { CheckedLens } from '../core/lens.js';
import type { View } from '../core/types.js';
import { type CheckedView, checkView } from '../core/view.js';

/** Pinhole views from one eye. Facet k looks along axis 2 − (k mod 3) of ray space, and from the fourth on against it. */
export interface Facets {
  /** From a position to ray space, whose origin is the eye: clip x, −y and w, or under a lens the camera's axes. */
  rows: Plane[];
  views: View[];
  /** The tangent of half of each one's field. */
  extent: number;
  /** Under a lens, where the view ends, in ray space. */
  far: number;
}

/** Up to this angle from the axis, a lens gets one facet. Past it, it gets the faces of a cube. */
const NARROW = Math.PI / 3;
/** The angle from the axis at which a cube's back face begins. */
const BACK = Math.acos(-1 / Math.sqrt(3));
const LARGEST_SIDE = { single: 4096, cube: 2048 };

function scaled(plane: Plane, factor: number): Plane {
  return plane.map((value) => value * factor);
}

/** `density` is the number of a facet's pixels along one of the view's. */
export function facetsOf(view: View, density: number): Facets {
  const checked = checkView(view);
  const { lens } = checked;
  const { x, y, z, w, far } = clipRows(checked);
  if (!lens) {
    const { minDepth, maxDepth, width, height } = checked;
    const viewport = { width: density * width, height: density * height, minDepth, maxDepth };
    return { rows: [x, scaled(y, -1), w], views: [{ ...view, viewport }], extent: 1, far: Infinity };
  }
  const [scaleU, scaleV, offsetU, offsetV] = lensPlane(checked, lens);
  const down = less(scaled(y, scaleV), w, -offsetV);
  const rows = [less(less(scaled(x, scaleU), w, -offsetU), down, lens.skew / lens.fx), down, w];
  const axis = pickRay([lens.cx, lens.cy], view) as Ray;
  const near = valueAt(w, [...axis.origin, 1]);
  const narrow = lens.field <= NARROW;
  const extent = narrow ? 1.01 * Math.tan(lens.field) : 1;
  const wanted = Math.ceil(2 * extent * density * Math.max(lens.fx, lens.fy));
  const side = Math.min(Math.max(wanted, 2), narrow ? LARGEST_SIDE.single : LARGEST_SIDE.cube);
  const { planes } = checked;
  const clipPlanes = lens.radial || planes.length === 6 ? planes : [...planes, nearIsHigh(checked) ? far : z];
  const views = Array.from({ length: narrow ? 1 : 6 }, (_, facet): View => {
    const ahead = 2 - (facet % 3);
    const clip = [
      scaled(rows[(ahead + 1) % 3], 1 / extent),
      scaled(rows[(ahead + 2) % 3], -1 / extent),
      [0, 0, 0, near],
      scaled(rows[ahead], facet < 3 ? 1 : -1),
    ];
    const matrix = Array.from({ length: 16 }, (_, at) => clip[at & 3][at >> 2]);
    const size = facet === 3 && lens.field < BACK ? 1 : side;
    return { matrix, viewport: { width: size, height: size }, reversedDepth: true, clipPlanes };
  });
  return { rows, views, extent, far: near + axis.length * Math.hypot(w[0], w[1], w[2]) };
}

/** Writes the ray through a place in the picture, counted in pixels from its top left. NaN if there is none. */
export type RayAt = (x: number, y: number, ray: Float64Array) => void;

/** The side in pixels of a cell across which rays are blended, and how far in pixels a blend may be off at its centre. */
const CELL = 8;
const BLEND_ERROR = 0.02;

export function raysOf(view: CheckedView): RayAt {
  if (view.lens) return raysThrough(view.lens, view);
  return (x, y, ray) => {
    ray[0] = (2 * x) / view.width - 1;
    ray[1] = (2 * y) / view.height - 1;
    ray[2] = 1;
  };
}

/** Undoing a lens takes microseconds, so it is done at the corners of cells, except where it bends too much for that. */
function raysThrough(lens: CheckedLens, view: CheckedView): RayAt {
  const exact = (x: number, y: number): number[] =>
    rayThrough(lens, view.x + x, view.y + (view.topLeft ? y : view.height - y));
  const columns = Math.ceil(view.width / CELL) + 1;
  const line = (row: number, shift: number): number[][] =>
    Array.from({ length: columns + 1 }, (_, i) => exact((i + shift) * CELL, (row + shift) * CELL));
  let band = NaN;
  let above: number[][] = [];
  let below: number[][] = [];
  let smooth: boolean[] = [];
  let blind: boolean[] = [];
  const enter = (row: number): void => {
    above = row === band + 1 ? below : line(row, 0);
    below = line(row + 1, 0);
    band = row;
    const centres = line(row, 0.5).slice(0, columns);
    const corners = (i: number): number[][] => [above[i], above[i + 1], below[i], below[i + 1]];
    blind = centres.map((centre, i) => [centre, ...corners(i)].every(([x]) => Number.isNaN(x)));
    smooth = centres.map((centre, i) => {
      const mean = centre.map((_, k) => corners(i).reduce((sum, corner) => sum + corner[k], 0));
      const length = Math.hypot(...mean);
      return Math.hypot(...centre.map((value, k) => value - mean[k] / length)) * lens.fx < BLEND_ERROR;
    });
  };
  return (x, y, ray) => {
    const i = Math.floor(x / CELL);
    const row = Math.floor(y / CELL);
    if (row !== band) enter(row);
    if (blind[i]) return void ray.fill(NaN);
    if (!smooth[i]) return ray.set(exact(x, y));
    const u = x / CELL - i;
    const v = y / CELL - row;
    for (let k = 0; k < 3; k++) {
      ray[k] =
        (1 - v) * ((1 - u) * above[i][k] + u * above[i + 1][k]) + v * ((1 - u) * below[i][k] + u * below[i + 1][k]);
    }
  };
}
