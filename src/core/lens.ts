import { describe, finite, numbers, object, positive } from './check.js';
import { invalid } from './errors.js';
import { derivative, firstRoot, product } from './polynomial.js';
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

export function checkLens(lens: Lens, field: string): CheckedLens {
  const { model, coefficients } = object(lens, field);
  if (model !== 'brown-conrady' && model !== 'fisheye') {
    throw invalid(`${field}.model is ${describe(model)}; expected one of 'brown-conrady', 'fisheye'`);
  }
  const fisheye = model === 'fisheye';
  const expected = fisheye ? '4: k1, k2, k3, k4' : '4 to 8: k1, k2, p1, p2, k3, k4, k5, k6';
  const k = numbers(coefficients, `${field}.coefficients`, expected, 4, fisheye ? 4 : 8);
  while (k.length < 8) k.push(0);
  const numerator = fisheye ? [1, k[0], k[1], k[2], k[3]] : [1, k[0], k[1], k[4], 0];
  const denominator = [1, k[5], k[6], k[7]];
  const turn = turningPoint(numerator, denominator, fisheye ? Math.atan(Math.sqrt(WIDEST)) ** 2 : WIDEST);
  return {
    fisheye,
    numerator,
    denominator,
    p1: fisheye ? 0 : k[2],
    p2: fisheye ? 0 : k[3],
    limit: fisheye ? Math.tan(Math.sqrt(turn)) ** 2 : turn,
    fx: positive(lens.fx, `${field}.fx`),
    fy: positive(lens.fy, `${field}.fy`),
    cx: finite(lens.cx, `${field}.cx`),
    cy: finite(lens.cy, `${field}.cy`),
  };
}

/** The least s up to `most` at which r·N(s)/D(s) stops growing with r, or has a pole. */
function turningPoint(n: number[], d: number[], most: number): number {
  // The derivative has the sign of N·D + 2s(N′·D − N·D′).
  const rising = product(derivative(n), d);
  const falling = product(n, derivative(d));
  const slope = product(n, d).map((term, i) => (i === 0 ? term : term + 2 * (rising[i - 1] - falling[i - 1])));
  return Math.min(firstRoot(slope, most), firstRoot(d, most));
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
