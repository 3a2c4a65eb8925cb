import { describe, finite, numbers, object, positive } from './check.js';
import { bad } from './errors.js';
import { deflate, derivative, evaluate, firstRoot, product, quotientSlope, roots } from './polynomial.js';
import type { Lens } from './types.js';

/**
 * Every model in one form, of three steps. The model takes a direction to a point of the lens's plane. With s its squared
 * radius, that point is scaled by numerator(s) / denominator(s), and the tangential and prism terms are added. The
 * sensor's tilt and the intrinsics then give the pixel. Polynomials list their coefficients from the constant term up.
 */
export interface CheckedLens {
  model: Lens['model'];
  xi: number;
  numerator: number[];
  denominator: number[];
  /** A root that the two nearly shared, and that was divided out of both. */
  pole: Pole | undefined;
  p1: number;
  p2: number;
  /** s1 to s4. */
  prism: number[];
  /** A homography, row by row, if the sensor is tilted. */
  tilt: number[] | undefined;
  /** The greatest s for which the model holds, and the least cosine of an angle from the axis. */
  limit: number;
  leastCosine: number;
  fx: number;
  fy: number;
  cx: number;
  cy: number;
  skew: number;
}

/**
 * What is left of such a root is the factor 1 + gap / (s − at), which is 1 but for a thin ring where the fit goes
 * wild. Within `width` of the root, the term is bridged by a straight line.
 */
export interface Pole {
  at: number;
  gap: number;
  width: number;
}

/** No model holds past this s. For a pinhole that is 0.006° short of a right angle, which keeps r⁷ within float32. */
export const WIDEST = 1e8;

/** A model ends where its denominator falls to this share of its terms, so that no kernel divides 0 by 0. */
const POLE = 2 ** -16;
/** Two roots are nearly shared if the ring that they spoil is narrower than this share of s. */
const THIN_RING = 0.1;

const COEFFICIENTS: Record<Lens['model'], [expected: string, ...lengths: number[]]> = {
  'brown-conrady': ['4 to 8, 12 or 14: k1, k2, p1, p2, k3, k4, k5, k6, s1, s2, s3, s4, τx, τy', 4, 5, 6, 7, 8, 12, 14],
  fisheye: ['4: k1, k2, k3, k4', 4],
  unified: ['5: ξ, k1, k2, p1, p2', 5],
  equirectangular: ['none', 0],
};

/** A lens's own numbers, checked. `k` is in Brown-Conrady's order and length, or the fisheye's order. */
export function checkLensTerms(
  lens: Lens,
  field: string,
): Pick<CheckedLens, 'model' | 'xi' | 'fx' | 'fy' | 'cx' | 'cy' | 'skew'> & { k: number[] } {
  const { model } = object(lens, field);
  if (!Object.hasOwn(COEFFICIENTS, model)) {
    const models = Object.keys(COEFFICIENTS).map(describe).join(', ');
    throw bad(`${field}.model`, `is ${describe(model)}; expected one of ${models}`);
  }
  const [expected, ...lengths] = COEFFICIENTS[model];
  const given = lens.coefficients ?? (model === 'equirectangular' ? [] : undefined);
  const length = lengths.find((each) => each === given?.length) ?? lengths[0];
  const k = numbers(given, `${field}.coefficients`, expected, length);
  const xi = model === 'unified' ? (k.shift() as number) : 0;
  if (xi < 0) throw bad(`${field}.coefficients`, `starts with ξ = ${xi}; expected 0 or more`);
  while (k.length < 14) k.push(0);
  return {
    model,
    xi,
    k,
    fx: positive(lens.fx, `${field}.fx`),
    fy: positive(lens.fy, `${field}.fy`),
    cx: finite(lens.cx, `${field}.cx`),
    cy: finite(lens.cy, `${field}.cy`),
    skew: lens.skew === undefined ? 0 : finite(lens.skew, `${field}.skew`),
  };
}

export function checkLens(lens: Lens, field: string): CheckedLens {
  const { model, xi, k, ...intrinsics } = checkLensTerms(lens, field);
  const fisheye = model === 'fisheye';
  const radial = withoutSharedRoot(fisheye ? [1, k[0], k[1], k[2], k[3]] : [1, k[0], k[1], k[4], 0], [
    1,
    k[5],
    k[6],
    k[7],
  ]);
  const terms = { ...radial, p1: fisheye ? 0 : k[2], p2: fisheye ? 0 : k[3], prism: k.slice(8, 12) };
  return {
    model,
    xi,
    ...terms,
    tilt: k[12] === 0 && k[13] === 0 ? undefined : tiltOf(k[12], k[13]),
    // Straight behind a fisheye is a whole circle of its picture.
    limit: turningPoint(terms, fisheye ? Math.PI - 1e-4 : Math.sqrt(WIDEST)) ** 2,
    // Past this the unified model's sphere is seen from its far side.
    leastCosine: model === 'unified' ? -Math.min(xi, 1 / xi) : -2,
    ...intrinsics,
  };
}

/** A fit of the rational model often puts a pole and a zero side by side inside the picture. No real lens folds there. */
function withoutSharedRoot(n: number[], d: number[]): Pick<CheckedLens, 'numerator' | 'denominator' | 'pole'> {
  const zeros = roots(n, WIDEST);
  for (const at of roots(d, WIDEST)) {
    const zero = zeros.reduce((best, each) => (Math.abs(each - at) < Math.abs(best - at) ? each : best), Infinity);
    if (zero === Infinity) break;
    // (s − zero) / (s − at) is the factor, so the ratio of the two roots stays with the numerator.
    const numerator = deflate(n, zero).map((term) => (term * at) / zero);
    const denominator = deflate(d, at);
    const logSlope = (p: number[]): number => evaluate(derivative(p), at) / evaluate(p, at);
    const growth = 1 + 2 * at * (logSlope(numerator) - logSlope(denominator));
    // Wide enough that the radius still rises, on the bridge and beside it.
    const width = Math.sqrt((3 * at * Math.abs(at - zero)) / growth);
    if (width < THIN_RING * at)
      return { numerator, denominator, pole: { at, gap: at - zero, width: Math.max(width, 1e-6 * at) } };
  }
  return { numerator: n, denominator: d, pole: undefined };
}

/** OpenCV's `computeTiltProjectionMatrix`: turn about x, then y, and project back along the turned axis. */
function tiltOf(aboutX: number, aboutY: number): number[] {
  const [cx, sx, cy, sy] = [Math.cos(aboutX), Math.sin(aboutX), Math.cos(aboutY), Math.sin(aboutY)];
  return [cx, 0, 0, -sx * sy, cy, 0, sy, -cy * sx, cy * cx];
}

/** How much the tangential and prism terms can pull a point inward: so much times r², and so much times r⁴. */
export function pullOf({ p1, p2, prism }: Pick<CheckedLens, 'p1' | 'p2' | 'prism'>): [number, number] {
  return [3 * Math.hypot(p1, p2) + Math.hypot(prism[0], prism[2]), Math.hypot(prism[1], prism[3])];
}

/**
 * The least radius up to `most` at which a point stops moving outward in some direction, or meets a pole. It moves
 * least against the pull, to r·N(s)/D(s) − a·r² − b·r⁴.
 */
function turningPoint(
  lens: Pick<CheckedLens, 'numerator' | 'denominator' | 'p1' | 'p2' | 'prism'>,
  most: number,
): number {
  const { numerator: n, denominator: d } = lens;
  const [a, b] = pullOf(lens);
  const margin = d.map((term) => term - POLE * Math.abs(term));
  // The derivative has the sign of N·D + 2s(N′·D − N·D′) − (2a + 4b·s)·r·D², here in powers of r.
  const change = quotientSlope(n, d);
  const pull = product([-2 * a, -4 * b], product(d, d));
  const slope = product(n, d).flatMap((term, i) => [term + 2 * (change[i - 1] ?? 0), pull[i] ?? 0]);
  return firstRoot(slope, Math.sqrt(firstRoot(margin, most * most)));
}
