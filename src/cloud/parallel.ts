// Plans, elevations and sections: parallel views with square pixels of a known size.
import { composeView, orthographic, type UpAxis } from '../camera/index.js';
import { bad, grouped } from '../core/errors.js';
import type { View, Viewport } from '../core/types.js';
import { asCloud, type Cloud } from './cloud.js';
import { expectAnotherPass } from './laz-passes.js';

/** Checked options of `placeCamera`. With an `eye` there is a `target`. */
export interface ParallelOptions {
  up: UpAxis;
  eye?: number[];
  target?: number[];
  azimuth?: number;
  elevation?: number;
  zoom?: number;
  pixelSize?: number;
  near?: number;
  far: number;
}

/** To the right, upward and away from the viewer. */
type Axes = [number[], number[], number[]];

const FILL = 0.96;
/** Rounding must not put the outermost points outside: room in pixels at the sides, and as a share of the cloud in depth. */
const SIDE_ROOM = 0.25;
const DEPTH_ROOM = 1e-4;
const LONGEST_SIDE = 2 ** 20;

const dot = (a: number[], b: number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Exact at quarter turns, so that a plan does not lean. */
function cosSin(degrees: number): number[] {
  const pair = [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180));
  return degrees % 90 === 0 ? pair.map(Math.round) : pair;
}

/** Upright. Straight down, x runs to the right unless an azimuth turns it. */
function axesOf({ up, eye, target, azimuth = 0, elevation = 90 }: ParallelOptions): Axes {
  let [[ca, sa], [ce, se]] = [cosSin(azimuth), cosSin(elevation)];
  if (eye && target) {
    const back = eye.map((value, axis) => value - target[axis]);
    const [x, y, z] = up === 'z' ? back : [back[0], -back[2], back[1]];
    const [level, length] = [Math.hypot(x, y), Math.hypot(x, y, z)];
    [ca, sa] = level > 0 ? [-y / level, x / level] : [1, 0];
    [ce, se] = [level / length, z / length];
  }
  const axes = [
    [ca, sa, 0],
    [-sa * se, ca * se, ce],
    [-sa * ce, ca * ce, -se],
  ];
  return (up === 'z' ? axes : axes.map(([x, y, z]) => [x, z, -y])) as Axes;
}

/** The least and greatest along each axis, of the finite points from `near` to `far` along the last. It takes a pass. */
async function extentOf(cloud: Cloud, axes: Axes, near: number, far: number): Promise<number[][] | undefined> {
  const [[ux, uy, uz], [vx, vy, vz], [wx, wy, wz]] = axes;
  const [low, high] = [Infinity, -Infinity].map((start) => Float64Array.of(start, start, start));
  const extend = (positions: ArrayLike<number>): void => {
    for (let at = 0; at < positions.length; at += 3) {
      const x = positions[at];
      const y = positions[at + 1];
      const z = positions[at + 2];
      const w = wx * x + wy * y + wz * z;
      if (!(Number.isFinite(w) && w >= near && w <= far)) continue;
      const u = ux * x + uy * y + uz * z;
      const v = vx * x + vy * y + vz * z;
      if (u < low[0]) low[0] = u;
      if (u > high[0]) high[0] = u;
      if (v < low[1]) low[1] = v;
      if (v > high[1]) high[1] = v;
      if (w < low[2]) low[2] = w;
      if (w > high[2]) high[2] = w;
    }
  };
  expectAnotherPass(cloud);
  for await (const { positions } of cloud.chunks('Framing', [])) extend(positions);
  return low[0] <= high[0] ? [[...low], [...high]] : undefined;
}

/** Without a `viewport` there is a `pixelSize`, and the picture is as large as what it shows. */
export async function parallelView(
  cloud: Cloud,
  viewport: Viewport | undefined,
  options: ParallelOptions,
): Promise<View> {
  const { eye, target, zoom = 1, pixelSize, near, far } = options;
  const axes = axesOf(options);
  const aim = axes.map((axis) => dot(axis, target ?? [0, 0, 0]));
  const eyeDepth = eye && dot(axes[2], eye);
  const slab = eyeDepth === undefined ? [-Infinity, Infinity] : [eyeDepth + (near ?? 0), eyeDepth + far];
  const settled = viewport && pixelSize && Number.isFinite(slab[1]);
  // Faces may cross a section that holds none of their corners, so a mesh is measured whole.
  const mesh = !settled && eye && (await cloud.mesh());
  const [from, to] = mesh ? [-Infinity, Infinity] : slab;
  const extent = settled ? undefined : await extentOf(mesh ? asCloud(mesh) : cloud, axes, from, to);
  const [low, high] = extent ?? [aim, aim];

  const room = DEPTH_ROOM * (Math.max(...high.map((value, axis) => value - low[axis])) || 1);
  const origin = eyeDepth ?? low[2];
  const front = origin + (near ?? (eye ? 0 : -room));
  const back = far === Infinity ? Math.max(high[2], front) + room : origin + far;

  const sides = [0, 1];
  const middle = sides.map((axis) => (target ? aim[axis] : (low[axis] + high[axis]) / 2));
  let pixel: number;
  let size: number[];
  let corner: number[];
  if (viewport) {
    size = [viewport.width, viewport.height];
    const needed = sides.map(
      (axis) => (2 * Math.max(high[axis] - middle[axis], middle[axis] - low[axis])) / size[axis],
    );
    pixel = pixelSize ?? (Math.max(...needed) || 1) / FILL / zoom;
    corner = sides.map((axis) => middle[axis] - (size[axis] * pixel) / 2);
  } else {
    // Edges lie on whole multiples of the pixel, so that the pictures of neighbouring tiles share one grid.
    pixel = pixelSize as number;
    const first = sides.map((axis) => Math.floor(low[axis] / pixel - SIDE_ROOM));
    size = sides.map((axis) => Math.ceil(high[axis] / pixel + SIDE_ROOM) - first[axis]);
    corner = first.map((index) => index * pixel);
    if (!(Math.max(...size) <= LONGEST_SIDE)) {
      const picture = size.map(grouped).join(' × ');
      throw bad(
        'pixelSize',
        `is ${pixel}, at which ${cloud.name} spans ${picture} pixels; a side may have ${grouped(LONGEST_SIDE)}`,
      );
    }
  }

  const [right, top] = size.map((pixels) => pixels * pixel);
  const [u, v, w] = axes;
  const columns = [0, 1, 2].flatMap((i) => [u[i], v[i], -w[i], 0]);
  return composeView({
    projection: orthographic({ left: 0, right, bottom: 0, top, near: 0, far: back - front }),
    view: [...columns, -corner[0], -corner[1], front, 1],
    viewport: viewport ?? { width: size[0], height: size[1] },
  });
}
