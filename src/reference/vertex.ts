// The specification of one vertex's way to the screen, in plain float64.

import { innerRange, lensPlane } from '../core/constants.js';
import { finiteInFloat32, gather, type Stream, ZERO } from '../core/geometry.js';
import { WIDEST } from '../core/lens.js';
import { isPlain, type MountedLens, toPixel } from '../core/optics.js';
import { Outcode } from '../core/outcode.js';
import { inRegion } from '../core/region.js';
import type { CheckedView } from '../core/view.js';

export type Vec3 = [number, number, number];
export type Vec4 = [number, number, number, number];

export interface Vertex {
  position: Vec3;
  clip: Vec4;
  /** What divides: w, or under a lens that sees to a right angle, the distance from its centre in the same units. */
  divisor: number;
  /** After the lens, if there is one. NaN where the divisor is not positive. */
  ndc: Vec3;
  outcode: number;
}

const gathered = /* @__PURE__ */ new Float64Array(3);

export function positionOf(stream: Stream, i: number): Vec3 {
  gather(stream, i, 1, ZERO, gathered, 0);
  return [gathered[0], gathered[1], gathered[2]];
}

/** An instance's matrix is affine. */
export function toWorld(m: ArrayLike<number>, [x, y, z]: Vec3): Vec3 {
  return [0, 1, 2].map((i) => m[i] * x + m[4 + i] * y + m[8 + i] * z + m[12 + i]) as Vec3;
}

function toClip({ matrix: m }: CheckedView, p: Vec3): Vec4 {
  return [
    m[0] * p[0] + m[4] * p[1] + m[8] * p[2] + m[12],
    m[1] * p[0] + m[5] * p[1] + m[9] * p[2] + m[13],
    m[2] * p[0] + m[6] * p[1] + m[10] * p[2] + m[14],
    m[3] * p[0] + m[7] * p[1] + m[11] * p[2] + m[15],
  ];
}

export function toViewport(view: CheckedView, ndc: Vec3): Vec3 {
  return [
    view.x + ((1 + ndc[0]) * view.width) / 2,
    view.y + ((view.topLeft ? 1 - ndc[1] : 1 + ndc[1]) * view.height) / 2,
    view.minDepth + (view.openGL ? (1 + ndc[2]) / 2 : ndc[2]) * (view.maxDepth - view.minDepth),
  ];
}

/** The screen row of a visible vertex, held so that rounding to float32 cannot take it out of the viewport. */
export function screenRow(view: CheckedView, ndc: Vec3, w: number): Vec4 {
  const [x, y, depth] = toViewport(view, ndc);
  const hold = (value: number, from: number, to: number): number => {
    const [low, high] = innerRange(from, to);
    return Math.min(Math.max(value, low), high);
  };
  return [
    hold(x, view.x, view.x + view.width),
    hold(y, view.y, view.y + view.height),
    hold(depth, view.minDepth, view.maxDepth),
    w,
  ];
}

export function planeDistance(plane: readonly number[], p: Vec3): number {
  return plane[0] * p[0] + plane[1] * p[1] + plane[2] * p[2] + plane[3];
}

export function locate(view: CheckedView, position: Vec3): Vertex {
  const clip = toClip(view, position);
  const [x, y, z, w] = clip;
  // Results are float32, so what that format cannot hold is not finite.
  if (!finiteInFloat32(...position) || !finiteInFloat32(x, y, z) || !Number.isFinite(Math.fround(w))) {
    return { position, clip: [NaN, NaN, NaN, NaN], divisor: NaN, ndc: [NaN, NaN, NaN], outcode: Outcode.notFinite };
  }

  const { lens } = view;
  const ray = lens && rayOf(view, lens, clip);
  let [depth, divisor] = [z, w];
  if (ray && lens.radial) {
    divisor = Math.hypot(...ray);
    depth = lens.radial[0] * divisor + lens.radial[1];
    if (view.openGL) depth = 2 * depth - divisor;
  }
  const ndc: Vec3 = divisor > 0 ? [x / divisor, y / divisor, depth / divisor] : [NaN, NaN, NaN];
  let outcode = 0;
  if (depth < (view.openGL ? -divisor : 0)) outcode |= Outcode.zLow;
  if (depth > divisor) outcode |= Outcode.zHigh;
  if (divisor <= 0) outcode |= Outcode.behind;
  for (let i = 0; i < view.planes.length; i++) {
    if (planeDistance(view.planes[i], position) < 0) outcode |= Outcode.clipPlane << i;
  }

  if (!ray) outcode |= sides(x, y, w);
  else if (divisor > 0) {
    const pixel = toPixel(lens, ...ray);
    ndc[0] = (2 * (pixel.x - view.x)) / view.width - 1;
    ndc[1] = ((2 * (pixel.y - view.y)) / view.height - 1) * (view.topLeft ? -1 : 1);
    const valid = pixel.valid && !(isPlain(lens) && ray[0] ** 2 + ray[1] ** 2 > WIDEST * w * w);
    outcode |= sides(ndc[0], ndc[1], 1) | (valid ? 0 : Outcode.lens);
  }
  if (view.region && divisor > 0) {
    const [across, down] = toViewport(view, ndc);
    if (!inRegion(view.region, across, down)) outcode |= Outcode.region;
  }
  return { position, clip, divisor, ndc, outcode };
}

/** A vertex in camera space, in the units of w. The matrix is that of the pinhole camera with the lens's intrinsics. */
function rayOf(view: CheckedView, lens: MountedLens, [x, y, , w]: Vec4): Vec3 {
  const [scaleU, scaleV, offsetU, offsetV] = lensPlane(view, lens);
  const down = scaleV * y + offsetV * w;
  return [scaleU * x + offsetU * w - (lens.skew / lens.fx) * down, down, w];
}

function sides(x: number, y: number, w: number): number {
  return (
    (x < -w ? Outcode.left : 0) |
    (x > w ? Outcode.right : 0) |
    (y < -w ? Outcode.bottom : 0) |
    (y > w ? Outcode.top : 0)
  );
}
