// A segment through a lens, as a polyline: adaptive subdivision, without recursion. `wgsl/operations/clip_curves.wgsl`
// takes the same steps.
import { innerRange, lensPlane } from './constants.js';
import { Equation } from './equations.js';
import { type MountedLens, toPixel } from './optics.js';
import type { CheckedView } from './view.js';

/** In pixels, at a third and two thirds of a piece. That keeps all of it within half a pixel of the curve. */
export const FLATNESS = 0.3;
/** Steps of the finest piece in a stretch of the segment, which spans under 90°. */
export const FINEST = 2 ** 16;
/** In radians: the longest piece, and the longest stretch that is passed over because the lens holds nowhere in it. */
export const LONGEST_PIECE = 0.2;
export const LONGEST_UNSEEN = 0.02;
/** Bounds the loop. A stretch takes some hundreds. */
export const MOST_STEPS = 4096;

/** Is given a piece's two rows, and where its ends lie along the segment, from 0 to 1. */
export type PieceSink = (screen: number[], from: number, to: number) => void;

interface Sample {
  x: number;
  y: number;
  valid: boolean;
}

const mix = (a: number, b: number, t: number): number => a + t * (b - a);
const dot = (a: number[], b: number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const [X, Y, Z, W, FAR, PLANES] = [Equation.x, Equation.y, Equation.z, Equation.w, Equation.far, Equation.planes].map(
  (at) => at / 4,
);

/** Narrows `range` to where a function that runs from `a` at 0 to `b` at 1 is not negative. */
function keepInside(range: number[], a: number, b: number): void {
  if (a < 0 && b < 0) range[1] = -Infinity;
  else if (a < 0) range[0] = Math.max(range[0], a / (a - b));
  else if (b < 0) range[1] = Math.min(range[1], a / (a - b));
}

export class Curves {
  private readonly view: CheckedView;
  private readonly lens: MountedLens;
  private readonly plane: number[];
  private readonly limits: [number, number][];

  constructor(view: CheckedView) {
    this.view = view;
    this.lens = view.lens as MountedLens;
    this.plane = lensPlane(view, this.lens);
    const { x, y, width, height, minDepth, maxDepth } = view;
    this.limits = [innerRange(x, x + width), innerRange(y, y + height), innerRange(minDepth, maxDepth)];
  }

  /** `a` and `b` are the values of the view's equations at the two ends. */
  trace(a: readonly number[], b: readonly number[], sink: PieceSink): void {
    if (![...a, ...b].every((value) => Number.isFinite(Math.fround(value)))) return;
    const { radial } = this.lens;
    const range = [0, 1];
    for (let i = PLANES; i < a.length; i++) keepInside(range, a[i], b[i]);
    if (!radial) for (const i of [Z, FAR]) keepInside(range, a[i], b[i]);

    const [start, end] = [a, b].map((values) => this.rayOf(values));
    const along = end.map((value, i) => value - start[i]);
    const squared = Math.max(dot(along, along), 1e-300);
    const nearest = -dot(start, along) / squared;
    const closest = start.map((value, i) => value + nearest * along[i]);
    // The near and far of a radial lens are spheres.
    let hole = 0;
    for (let i = 0; radial && i < 4; i += 2) {
      const radius = Math.min(Math.abs(radial[i + 1] / radial[i]), 1e18);
      const inside = (radius * radius - dot(closest, closest)) / squared;
      const half = Math.sqrt(Math.max(inside, 0));
      if (radial[i + 1] < 0) hole = half;
      else if (inside < 0) return;
      else range.splice(0, 2, Math.max(range[0], nearest - half), Math.min(range[1], nearest + half));
    }
    // Each side of the point nearest to the eye spans under 90°, where steps between unit rays are about even.
    const middle = Math.min(range[1], nearest - hole);
    if (range[0] < middle) this.march(a, b, range[0], middle, sink);
    const from = Math.max(range[0], nearest + hole);
    if (from < range[1]) this.march(a, b, from, range[1], sink);
  }

  private rayOf(values: readonly number[]): number[] {
    const [scaleU, scaleV, offsetU, offsetV] = this.plane;
    const down = scaleV * values[Y] + offsetV * values[W];
    return [scaleU * values[X] + offsetU * values[W] - (this.lens.skew / this.lens.fx) * down, down, values[W]];
  }

  private march(a: readonly number[], b: readonly number[], from: number, to: number, sink: PieceSink): void {
    const { lens, view } = this;
    const at = (t: number): number[] => a.map((value, i) => mix(value, b[i], t));
    const rays = [from, to].map((t) => this.rayOf(at(t)));
    const [near, far] = rays.map((ray) => Math.sqrt(dot(ray, ray)));
    const [first, last] = rays.map((ray, end) => ray.map((value) => value / (end ? far : near)));
    const span = Math.hypot(...first.map((value, i) => value - last[i]));
    const sample = (u: number): Sample => {
      const z = mix(first[2], last[2], u);
      const found = toPixel(lens, mix(first[0], last[0], u), mix(first[1], last[1], u), z);
      found.valid &&= z > 0 || !!lens.radial;
      return found;
    };
    const tOf = (u: number): number => mix(from, to, (u * near) / ((1 - u) * far + u * near));

    let start = sample(0);
    for (let done = 0, size = FINEST, steps = 0; done < FINEST && steps < MOST_STEPS; steps++) {
      const [u, step] = [done / FINEST, size / FINEST];
      const [p, q, end] = [1 / 3, 2 / 3, 1].map((share) => sample(u + share * step));
      const all = [start, p, q, end];
      const valid = all.filter((each) => each.valid).length;
      const off = (found: Sample, share: number): number =>
        Math.hypot(found.x - mix(start.x, end.x, share), found.y - mix(start.y, end.y, share));
      const error = Math.max(off(p, 1 / 3), off(q, 2 / 3));
      const beyond = (edge: (each: Sample) => number): boolean => all.every((each) => edge(each) > 2 * error);
      const unseen =
        valid === 4 &&
        (beyond(({ x }) => view.x - x) ||
          beyond(({ x }) => x - view.x - view.width) ||
          beyond(({ y }) => view.y - y) ||
          beyond(({ y }) => y - view.y - view.height));
      const flat = valid === 4 && error <= FLATNESS;
      const settled = span * step <= (valid === 0 ? LONGEST_UNSEEN : LONGEST_PIECE) && (valid === 0 || flat || unseen);
      if (!settled && size > 1) {
        size /= 2;
        continue;
      }
      if (flat) {
        const shown = [0, 1];
        keepInside(shown, start.x - view.x, end.x - view.x);
        keepInside(shown, view.x + view.width - start.x, view.x + view.width - end.x);
        keepInside(shown, start.y - view.y, end.y - view.y);
        keepInside(shown, view.y + view.height - start.y, view.y + view.height - end.y);
        const ts = shown.map((share) => tOf(u + share * step));
        const rowAt = (share: number, i: number): number[] =>
          this.rowOf(mix(start.x, end.x, share), mix(start.y, end.y, share), at(ts[i]));
        if (shown[0] < shown[1]) sink(shown.flatMap(rowAt), ts[0], ts[1]);
      }
      start = end;
      done += size;
      if ((done & size) === 0) size *= 2;
    }
  }

  private rowOf(x: number, y: number, values: number[]): number[] {
    const { radial } = this.lens;
    const { minDepth, maxDepth } = this.view;
    const depth = radial ? radial[0] + radial[1] / Math.hypot(...this.rayOf(values)) : values[Z] / values[W];
    const held = [x, y, mix(minDepth, maxDepth, depth)].map((value, i) =>
      Math.min(Math.max(value, this.limits[i][0]), this.limits[i][1]),
    );
    return [...held, values[W]];
  }
}
