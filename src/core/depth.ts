// What is nearer, and how far away it is. Everything that orders or measures depth asks here.
import { oneOf } from './check.js';
import { Equation, foldEquations } from './equations.js';
import type { RasterOptions } from './types.js';
import type { CheckedView } from './view.js';

export type Keep = RasterOptions['keep'];

export function checkKeep(keep: unknown, field = 'keep'): Keep {
  return keep === undefined ? undefined : oneOf(keep, field, ['least', 'greatest']);
}

/** Whether greater depth is nearer. `keep` overrides the view. */
export function greaterIsNearer(view: CheckedView, keep?: Keep): boolean {
  return keep === undefined ? view.reversedDepth : keep === 'greatest';
}

/** Whether the near plane is z = w. The viewport's depth range may turn clip z round once more. */
export function nearIsHigh(view: CheckedView, keep?: Keep): boolean {
  return greaterIsNearer(view, keep) === view.minDepth <= view.maxDepth;
}

/** How a result's depth and w measure the positions' space. */
export interface DepthScale {
  /** Whether w is constant, so that only depth tells distance. Otherwise w tells it, and more precisely. */
  parallel: boolean;
  /** Whether a lens sees to a right angle, so that distance is from its centre, and again only depth tells it. */
  radial: boolean;
  /** The size of one unit of distance, in depth if `parallel` and else in w. */
  perUnit: number;
  /** 1 if that number grows away from the viewer, and −1 if it falls: under reversed depth or reverse perspective. */
  away: number;
  /** Along the view axis, in the positions' units: from the eye, or in a parallel view from the near plane. */
  distance(depth: number, w: number): number;
}

export function depthScale(view: CheckedView, keep?: Keep): DepthScale {
  const equations = foldEquations(view);
  const slopeOf = (equation: number): number =>
    Math.hypot(equations[equation], equations[equation + 1], equations[equation + 2]);
  const high = nearIsHigh(view, checkKeep(keep));
  const perW = slopeOf(Equation.w);
  if (perW > 0) {
    const away = (high ? 1 : -1) * Math.sign(zAtEye(equations));
    const radial = view.lens?.radial;
    const fromDepth = (depth: number): number => {
      const [slope, constant] = radial as number[];
      // Rounding may take the depth of a distant point to that of infinity, or past it.
      const rest = (depth - view.minDepth) / (view.maxDepth - view.minDepth) - slope;
      return Math.abs(constant) / Math.max(Math.sign(constant) * rest, 2 ** -26) / perW;
    };
    return {
      parallel: false,
      radial: !!radial,
      perUnit: perW,
      away,
      distance: radial ? fromDepth : (_, w) => w / perW,
    };
  }
  const perUnit = Math.abs(((view.maxDepth - view.minDepth) * slopeOf(Equation.z)) / equations[Equation.w + 3]);
  const near = high ? view.maxDepth : view.minDepth;
  return {
    parallel: true,
    radial: false,
    perUnit,
    away: greaterIsNearer(view, keep) ? -1 : 1,
    // A view with no depth flattens everything onto its near plane.
    distance: (depth) => Math.abs(depth - near) / perUnit || 0,
  };
}

/**
 * Whether depth falls along a ray from the eye: the `reversedDepth` of a view that does not state it. This is wrong
 * for reverse perspective, which no matrix tells from reversed depth, so the engine never asks.
 */
export function depthFallsFromEye(view: CheckedView): boolean {
  const equations = foldEquations(view);
  const parallel = Math.hypot(equations[Equation.w], equations[Equation.w + 1], equations[Equation.w + 2]) === 0;
  return (!parallel && zAtEye(equations) > 0) === view.minDepth <= view.maxDepth;
}

/** Clip z where x, y and w are 0. Along any ray, z / w is this over w plus a constant. */
function zAtEye(equations: readonly number[]): number {
  const volume = (a: number, b: number, c: number): number =>
    equations[a] * (equations[b + 1] * equations[c + 2] - equations[b + 2] * equations[c + 1]) +
    equations[a + 1] * (equations[b + 2] * equations[c] - equations[b] * equations[c + 2]) +
    equations[a + 2] * (equations[b] * equations[c + 1] - equations[b + 1] * equations[c]);
  const { x, y, z, w } = Equation;
  const others =
    volume(z, y, w) * equations[x + 3] + volume(x, z, w) * equations[y + 3] + volume(x, y, z) * equations[w + 3];
  return equations[z + 3] - others / volume(x, y, w);
}
