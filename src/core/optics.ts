// The way of a ray through a lens, in float64. Camera space has x right, y down and z forward.
import { type CheckedLens, pullOf, WIDEST } from './lens.js';
import { evaluate } from './polynomial.js';

/** The part of the pixel plane that a view shows. */
export interface Frame {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** The first step: a direction's point on the lens's plane. */
export function toPlane({ model, xi }: CheckedLens, x: number, y: number, z: number): [number, number] {
  if (model === 'equirectangular') return [Math.atan2(x, z), Math.atan2(y, Math.hypot(x, z))];
  if (model !== 'fisheye') {
    const below = z + xi * Math.hypot(x, y, z);
    return [x / below, y / below];
  }
  const [angle, turn] = [Math.atan2(Math.hypot(x, y), z), Math.atan2(y, x)];
  return [angle * Math.cos(turn), angle * Math.sin(turn)];
}

/** The unit vector that `toPlane` takes to a point. NaN if there is none. */
export function fromPlane({ model, xi }: CheckedLens, u: number, v: number): number[] {
  if (model === 'equirectangular') {
    const across = Math.abs(u) <= Math.PI + 1e-6 && Math.abs(v) <= Math.PI / 2 + 1e-6 ? Math.cos(v) : NaN;
    return [across * Math.sin(u), Math.sin(v), across * Math.cos(u)];
  }
  const s = u * u + v * v;
  if (model === 'fisheye') {
    const angle = Math.sqrt(s);
    const shrink = angle > 0 ? Math.sin(angle) / angle : 1;
    return [u * shrink, v * shrink, Math.cos(angle)];
  }
  const below = (xi + Math.sqrt(1 + (1 - xi * xi) * s)) / (1 + s);
  return [u * below, v * below, below - xi];
}

export function radialAt({ numerator, denominator, pole }: CheckedLens, s: number): number {
  const bridged = pole ? (pole.gap * (s - pole.at)) / Math.max((s - pole.at) ** 2, pole.width ** 2) : 0;
  return (evaluate(numerator, s) / evaluate(denominator, s)) * (1 + bridged);
}

/** The second step, as OpenCV does it. */
export function distort(lens: CheckedLens, u: number, v: number): [number, number] {
  const { p1, p2, prism } = lens;
  const s = Math.min(u * u + v * v, WIDEST);
  const shared = radialAt(lens, s) + 2 * p1 * v + 2 * p2 * u;
  return [u * shared + s * (p2 + prism[0] + s * prism[1]), v * shared + s * (p1 + prism[2] + s * prism[3])];
}

/** The last step, as a homography from the lens's plane to pixels, row by row. */
export function sensorOf({ tilt: t = [1, 0, 0, 0, 1, 0, 0, 0, 1], fx, fy, cx, cy, skew }: CheckedLens): number[] {
  const columns = [0, 1, 2];
  return [
    ...columns.map((i) => fx * t[i] + skew * t[3 + i] + cx * t[6 + i]),
    ...columns.map((i) => fy * t[3 + i] + cy * t[6 + i]),
    ...t.slice(6),
  ];
}

/** The last step undone. NaN past a tilted sensor's horizon. */
export function fromPixel(
  { tilt: t, fx, fy, cx, cy, skew }: CheckedLens,
  pixelX: number,
  pixelY: number,
): [number, number] {
  const y = (pixelY - cy) / fy;
  const x = (pixelX - cx - skew * y) / fx;
  if (!t) return [x, y];
  // The homography is lower triangular.
  const u = x / t[0];
  const v = (y - t[3] * u) / t[4];
  const w = (1 - t[6] * u - t[7] * v) / t[8];
  return w > 0 ? [u / w, v / w] : [NaN, NaN];
}

/** All three steps. `valid` is false where the model does not hold. */
export function toPixel(lens: CheckedLens, x: number, y: number, z: number): { x: number; y: number; valid: boolean } {
  const { tilt: t, fx, fy, cx, cy, skew } = lens;
  const [u, v] = toPlane(lens, x, y, z);
  let [a, b] = distort(lens, u, v);
  const w = t ? t[6] * a + t[7] * b + t[8] : 1;
  if (t) [a, b] = [(t[0] * a) / w, (t[3] * a + t[4] * b) / w];
  const valid = u * u + v * v <= lens.limit && z > lens.leastCosine * Math.hypot(x, y, z) && w > 0;
  return { x: fx * a + skew * b + cx, y: fy * b + cy, valid };
}

/** An angle from the axis that holds everything which the lens shows in a frame. It is tight but for the pull. */
export function fieldOf(lens: CheckedLens, { x, y, width, height }: Frame): number {
  const corners = [0, 1, 2, 3].map((i) => fromPixel(lens, x + (i & 1) * width, y + (i >> 1) * height));
  if (lens.model === 'equirectangular') {
    const cosine = (angle: number): number => Math.cos(Math.min(Math.abs(angle), Math.PI / 2));
    return Math.max(
      ...corners.map(([u, v]) => (Math.abs(u) >= Math.PI / 2 ? Math.PI : Math.acos(cosine(u) * cosine(v)))),
    );
  }
  // A corner past the horizon leaves the limit.
  const radius = Math.max(...corners.map(([u, v]) => Math.hypot(u, v)));
  const [a, b] = pullOf(lens);
  let low = 0;
  let high = Math.sqrt(lens.limit);
  for (let i = 0; i < 32; i++) {
    const r = (low + high) / 2;
    if (r * radialAt(lens, r * r) - r * r * (a + b * r * r) > radius) high = r;
    else low = r;
  }
  if (lens.model === 'fisheye') return high;
  const [across, , along] = fromPlane(lens, high, 0);
  return Number.isNaN(along) ? Math.acos(lens.leastCosine) : Math.atan2(across, along);
}

/** A lens in one view. */
export interface MountedLens extends CheckedLens {
  /** What `fieldOf` gives. */
  field: number;
  /**
   * Only where it sees to a right angle, so that depth goes by the distance d from its centre, which stands in for w:
   * clip z is the first number times d plus the second, and w − z the third times d plus the fourth.
   */
  radial: number[] | undefined;
}

/** Whether the kernels' short way will do: Brown-Conrady up to k6 or a fisheye, ahead of the camera and with no skew. */
export function isPlain({ model, pole, prism, tilt, skew, radial }: MountedLens): boolean {
  const known = model === 'brown-conrady' || model === 'fisheye';
  return known && !pole && !tilt && !radial && skew === 0 && prism.every((term) => term === 0);
}

/** The limit of a plain lens, as r² on the plane z = 1. */
export function plainLimit({ model, limit }: CheckedLens): number {
  return model === 'fisheye' ? Math.min(WIDEST, Math.tan(Math.min(Math.sqrt(limit), Math.PI / 2)) ** 2) : limit;
}
