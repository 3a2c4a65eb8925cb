// The error bound's way through a lens that is not plain. docs/conventions.md gives the method.
import { lensPlane } from '../../core/constants.js';
import { type MountedLens, toPixel, toPlane } from '../../core/optics.js';
import { evaluate } from '../../core/polynomial.js';
import type { CheckedView } from '../../core/view.js';
import { ROUNDING, TINY } from './error-bound-units.js';

/** Roundings of a ray's length that cover the way to the lens's plane, of which an arctangent takes 22. */
const OF_DIRECTION = 32;
/** Differences stand in for derivatives, so they are taken this many times. */
const SAFETY = 2;

export class AnyLensBound {
  /** After `bend`: NDC x and y, and how far off each may be. Infinity allows anything. */
  readonly ndc: Float64Array = new Float64Array(2);
  readonly error: Float64Array = new Float64Array(2);
  /** After `bend`: negative where the model does not hold, and within `roomError` of 0 where that is in doubt. */
  room = 0;
  roomError = 0;
  /** After `aim`: the distance from the lens's centre in the units of w, and how far off that may be. */
  distance = 0;
  distanceError = 0;

  private readonly view: CheckedView;
  private readonly lens: MountedLens;
  private readonly plane: number[];
  private ray: number[] = [];
  private slack: number[] = [];

  constructor(view: CheckedView, lens: MountedLens) {
    this.view = view;
    this.lens = lens;
    this.plane = lensPlane(view, lens);
  }

  /** Takes clip x, y and w, and their errors. */
  aim(x: number, y: number, w: number, ex: number, ey: number, ew: number): void {
    const [scaleU, scaleV, offsetU, offsetV] = this.plane;
    const shear = this.lens.skew / this.lens.fx;
    const errorOf = (scale: number, value: number, error: number, offset: number): number =>
      Math.abs(scale) * (error + 3 * ROUNDING * Math.abs(value)) + Math.abs(offset) * (ew + 3 * ROUNDING * Math.abs(w));
    const down = scaleV * y + offsetV * w;
    const ofDown = errorOf(scaleV, y, ey, offsetV);
    this.ray = [scaleU * x + offsetU * w - shear * down, down, w];
    this.slack = [errorOf(scaleU, x, ex, offsetU) + Math.abs(shear) * ofDown, ofDown, ew];
    this.distance = Math.hypot(...this.ray);
    this.distanceError = Math.hypot(...this.slack) + 12 * ROUNDING * this.distance + TINY;
  }

  bend(x: number, y: number, w: number, ex: number, ey: number, ew: number): void {
    this.aim(x, y, w, ex, ey, ew);
    const { lens, view, ray } = this;
    const found = toPixel(lens, ray[0], ray[1], ray[2]);
    const moves = [0, 0];
    let doubt = false;
    for (let axis = 0; axis < 3; axis++) {
      const step =
        SAFETY * (this.slack[axis] + OF_DIRECTION * ROUNDING * Math.abs(ray[axis]) + 4 * ROUNDING * this.distance);
      const near = [-step, step].map((by) =>
        toPixel(lens, ...(ray.with(axis, ray[axis] + by) as [number, number, number])),
      );
      doubt ||= near.some(({ valid }) => valid !== found.valid);
      moves[0] += Math.max(...near.map((each) => Math.abs(each.x - found.x)));
      moves[1] += Math.max(...near.map((each) => Math.abs(each.y - found.y)));
    }
    this.room = found.valid ? 1 : -1;
    this.roomError = doubt || this.distance <= this.distanceError ? 1 : 0;

    // Horner's rule on both polynomials, and the roundings of the steps after.
    const s = Math.hypot(...toPlane(lens, ray[0], ray[1], ray[2])) ** 2;
    const condition = (p: number[]): number => evaluate(p.map(Math.abs), s) / Math.abs(evaluate(p, s));
    const share = ROUNDING * (10 * (condition(lens.numerator) + condition(lens.denominator)) + 16);
    const rounding =
      share * (Math.abs(found.x - lens.cx) + Math.abs(found.y - lens.cy)) + 4 * ROUNDING * (view.width + view.height);
    this.ndc[0] = (2 * (found.x - view.x)) / view.width - 1;
    this.ndc[1] = ((2 * (found.y - view.y)) / view.height - 1) * (view.topLeft ? -1 : 1);
    for (const [axis, size] of [view.width, view.height].entries()) {
      const error = (2 * (moves[axis] + rounding)) / size;
      this.error[axis] = found.valid && this.roomError === 0 && error < 1e6 ? error : Infinity;
    }
  }
}
