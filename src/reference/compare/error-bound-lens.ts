// The error bound's way through a plain lens. docs/conventions.md derives each term.

import { type CheckedLens, WIDEST } from '../../core/lens.js';
import { plainLimit } from '../../core/optics.js';
import { evaluate, quotientSlope } from '../../core/polynomial.js';
import type { CheckedView } from '../../core/view.js';
import { HUGE, ROUNDING, TINY } from './error-bound-units.js';

/** The relative errors of a kernel's r², and of its atan(r) / r. */
const SQUARE = 2 * ROUNDING;
const ARCTANGENT = 22 * ROUNDING;

/** A polynomial, with bounds on how far it may be off. */
class Series {
  private readonly terms: readonly number[];
  private readonly sizes: number[];
  private readonly roundings: number[];

  constructor(terms: readonly number[]) {
    this.terms = terms;
    this.sizes = terms.map(Math.abs);
    // By Horner's rule, the term of degree i is rounded once itself, in i products and in i + 1 sums.
    this.roundings = this.sizes.map((size, i) => ROUNDING * (2 * i + 1.5) * size + 2 * TINY);
  }

  at(s: number): number {
    return evaluate(this.terms, s);
  }

  /** The most that it changes within `step` of `s`. */
  drift(s: number, step: number): number {
    return evaluate(this.sizes, s + step) - evaluate(this.sizes, s);
  }

  /** The error of evaluating it in float32, anywhere up to `s`. */
  rounding(s: number): number {
    return evaluate(this.roundings, s);
  }
}

/** The float64 distortion of one vertex at a time, and the error allowed around it. */
export class LensBound {
  /** After `bend`: NDC x and y, and how far off each may be. Infinity allows anything. */
  readonly ndc: Float64Array = new Float64Array(2);
  readonly error: Float64Array = new Float64Array(2);
  /** After `bend`: how far the vertex is inside the valid radius, and how far off that may be. */
  room = 0;
  roomError = 0;

  private readonly lens: CheckedLens;
  private readonly above: Series;
  private readonly below: Series;
  private readonly slope: Series;
  /** A point of the plane z = 1 is NDC × scale + offset. */
  private readonly scale: number[];
  private readonly offset: number[];

  constructor({ x, y, width, height, topLeft }: CheckedView, lens: CheckedLens) {
    this.lens = lens;
    this.above = new Series(lens.numerator);
    this.below = new Series(lens.denominator);
    this.slope = new Series(quotientSlope(lens.numerator, lens.denominator));
    this.scale = [width / (2 * lens.fx), height / ((topLeft ? -2 : 2) * lens.fy)];
    this.offset = [(x - lens.cx + width / 2) / lens.fx, (y - lens.cy + height / 2) / lens.fy];
  }

  /** Takes clip x, y and a positive w, and their errors. */
  bend(x: number, y: number, w: number, ex: number, ey: number, ew: number): void {
    const { lens, scale, offset } = this;
    const u = (x / w) * scale[0] + offset[0];
    const v = (y / w) * scale[1] + offset[1];
    const r = Math.sqrt(u * u + v * v);
    // The error of 1 / w moves the point along its radius, which a fisheye all but ignores, so it is kept apart.
    const stretch = w > ew ? (ew + 2.5 * ROUNDING * w) / (w - ew) : Infinity;
    const off = Math.abs(offset[0]) + Math.abs(offset[1]);
    const ofRows = (Math.abs(scale[0]) * (ex / w + TINY) + Math.abs(scale[1]) * (ey / w + TINY)) * (1 + 4 * ROUNDING);
    const stray = (1 + stretch) * (ofRows + ROUNDING * (3.5 * r + 5 * off) + 4 * TINY) + stretch * off;
    const moved = w > ew ? stretch * r + stray : Infinity;
    this.room = Math.sqrt(plainLimit(lens)) - r;
    this.roomError = moved + SQUARE * (r + moved);

    const s = this.angle(r) ** 2;
    const factor = (this.shrink(r) * this.above.at(s)) / this.below.at(s) + 2 * (lens.p2 * u + lens.p1 * v);
    // Past the widest radius, kernels promise only the outcode's bit.
    const slack = (r + this.roomError) ** 2 < WIDEST ? this.slackAt(r, moved, stray) : Infinity;
    for (let axis = 0; axis < 2; axis++) {
      const bent = axis === 0 ? u * factor + lens.p2 * r * r : v * factor + lens.p1 * r * r;
      const error = slack + ROUNDING * (2.5 * (Math.abs(bent) + slack) + 1.5 * Math.abs(offset[axis]));
      this.ndc[axis] = (bent - offset[axis]) / scale[axis];
      this.error[axis] = slack < Infinity ? error / Math.abs(scale[axis]) + 2 * TINY : Infinity;
    }
  }

  /** The error on the plane z = 1, at radius `r`, of a point that is `moved` in all and `stray` off its radius. */
  private slackAt(r: number, moved: number, stray: number): number {
    const { lens, above, below, slope } = this;
    const inner = Math.max(0, r - moved);
    const outer = r + moved;
    const ofShrink = lens.model === 'fisheye' ? ARCTANGENT : 0;
    const s = this.angle(r) ** 2;
    const most = this.angle(outer) ** 2;
    const ofS = most * (lens.model === 'fisheye' ? SQUARE + 2 * ARCTANGENT + 2 * ROUNDING : SQUARE) + 4 * TINY;
    const step = Math.max(most - s, s - this.angle(inner) ** 2) + ofS;

    // The greatest N / D and its greatest slope, wherever a kernel may find s.
    const ofAbove = above.rounding(s + step);
    const ofBelow = below.rounding(s + step);
    const divisor = Math.abs(below.at(s)) - below.drift(s, step) - ofBelow;
    if (!(divisor > TINY && ofAbove + ofBelow < ROUNDING * HUGE)) return Infinity;
    const ratio = (Math.abs(above.at(s)) + above.drift(s, step) + ofAbove) / divisor;
    const steepness = (Math.abs(slope.at(s)) + slope.drift(s, step)) / divisor ** 2;

    const along = (ratio + 2 * most * steepness) / (lens.model === 'fisheye' ? 1 + inner * inner : 1);
    const around = ratio * this.shrink(inner);
    const p = Math.sqrt(lens.p1 ** 2 + lens.p2 ** 2);
    const carried = (along + 6 * p * outer) * moved + Math.max(0, around - along) * stray;
    const ofRatio = steepness * ofS + (ofAbove + ratio * ofBelow) / divisor + ratio * (ofShrink + 6.5 * ROUNDING);
    const slack = carried + this.angle(outer) * ofRatio + 3 * p * outer * outer * 5.5 * ROUNDING + 4 * TINY;
    return slack < ROUNDING * HUGE ? slack : Infinity;
  }

  /** The radius whose square the polynomials take. */
  private angle(r: number): number {
    return this.lens.model === 'fisheye' ? Math.atan(r) : r;
  }

  private shrink(r: number): number {
    return r > 0 ? this.angle(r) / r : 1;
  }
}
