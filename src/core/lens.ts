import { describe, finite, numbers, object, positive } from './check.js';
import { bad } from './errors.js';
import { firstRoot, product, quotientSlope } from './polynomial.js';
import type { Lens } from './types.js';

/**
 * Both models in one form. With s = r² (Brown-Conrady) or s = θ² (fisheye, where r = tan θ), the radius is
 * scaled by numerator(s) / denominator(s). Polynomials list their coefficients from the constant term up.
 */
export interface CheckedLens {
  fisheye: boolean;
  numerator: number[];
  denominator: number[];
  p1: number;
  p2: number;
  /** The greatest r² for which the model holds. */
  limit: number;
  fx: number;
  fy: number;
  cx: number;
  cy: number;
}

/** No model holds past this r², 0.006° short of a right angle, which keeps r⁷ within float32. */
export const WIDEST = 1e8;

/** A model ends where its denominator falls to this share of its terms, so that no kernel divides 0 by 0. */
const POLE = 2 ** -16;

export function checkLens(lens: Lens, field: string): CheckedLens {
  const { model, coefficients } = object(lens, field);
  if (model !== 'brown-conrady' && model !== 'fisheye') {
    throw bad(`${field}.model`, `is ${describe(model)}; expected one of 'brown-conrady', 'fisheye'`);
  }
  const fisheye = model === 'fisheye';
  const expected = fisheye ? '4: k1, k2, k3, k4' : '4 to 8: k1, k2, p1, p2, k3, k4, k5, k6';
  const k = numbers(coefficients, `${field}.coefficients`, expected, 4, fisheye ? 4 : 8);
  while (k.length < 8) k.push(0);
  const numerator = fisheye ? [1, k[0], k[1], k[2], k[3]] : [1, k[0], k[1], k[4], 0];
  const denominator = [1, k[5], k[6], k[7]];
  const [p1, p2] = fisheye ? [0, 0] : [k[2], k[3]];
  const widest = Math.sqrt(WIDEST);
  const turn = turningPoint(numerator, denominator, Math.hypot(p1, p2), fisheye ? Math.atan(widest) : widest);
  return {
    fisheye,
    numerator,
    denominator,
    p1,
    p2,
    limit: (fisheye ? Math.tan(turn) : turn) ** 2,
    fx: positive(lens.fx, `${field}.fx`),
    fy: positive(lens.fy, `${field}.fy`),
    cx: finite(lens.cx, `${field}.cx`),
    cy: finite(lens.cy, `${field}.cy`),
  };
}

/**
 * The least r, or θ, up to `most` at which a point stops moving outward in some direction, or meets a pole.
 * Against the tangential vector (p2, p1), of length `p`, it moves least: to r·N(s)/D(s) − 3p·r².
 */
function turningPoint(n: number[], d: number[], p: number, most: number): number {
  const margin = d.map((term) => term - POLE * Math.abs(term));
  // The derivative has the sign of N·D + 2s(N′·D − N·D′) − 6p·r·D², here in powers of r.
  const change = quotientSlope(n, d);
  const squared = product(d, d);
  const slope = product(n, d).flatMap((term, i) => [term + 2 * (change[i - 1] ?? 0), -6 * p * (squared[i] ?? 0)]);
  return firstRoot(slope, Math.sqrt(firstRoot(margin, most * most)));
}

/** Distorts a point of the plane z = 1, as OpenCV does. */
export function distort(lens: CheckedLens, u: number, v: number): [number, number] {
  const { numerator: n, denominator: d, p1, p2 } = lens;
  const r2 = Math.min(u * u + v * v, WIDEST);
  const r = Math.sqrt(r2);
  const shrink = lens.fisheye && r > 0 ? Math.atan(r) / r : 1;
  const s = r2 * shrink * shrink;
  const radial =
    (shrink * (1 + s * (n[1] + s * (n[2] + s * (n[3] + s * n[4]))))) / (1 + s * (d[1] + s * (d[2] + s * d[3])));
  const shared = radial + 2 * p1 * v + 2 * p2 * u;
  return [u * shared + p2 * r2, v * shared + p1 * r2];
}

/** A radius on the plane z = 1 that holds every valid point which the lens takes to within `radius` of the axis. */
export function reachOf(lens: CheckedLens, radius: number): number {
  // The direction in which points move least; up to the limit, they only move outward.
  const angle = Math.atan2(-lens.p1, -lens.p2);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  let low = 0;
  let high = Math.sqrt(lens.limit);
  for (let i = 0; i < 24; i++) {
    const middle = (low + high) / 2;
    const [u, v] = distort(lens, middle * cos, middle * sin);
    if (u * cos + v * sin > radius) high = middle;
    else low = middle;
  }
  return high;
}
