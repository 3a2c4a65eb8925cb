import { constant, multiplyAdd } from './lanes';
import { VIEW } from './memory';

/** atan(r) / r from r²: the angle halved twice, then nine terms of the series. */
/* @inline */ export function arctangentRatio(r2: v128): v128 {
  const one = f32x4.splat(1);
  const a = f32x4.add(one, f32x4.sqrt(f32x4.add(one, r2)));
  const g = f32x4.div(one, f32x4.add(a, f32x4.sqrt(multiplyAdd(a, a, r2))));
  const s = f32x4.neg(f32x4.mul(f32x4.mul(r2, g), g));
  let sum = f32x4.splat(f32(1.0 / 17));
  for (let k: f32 = 15; k > 0; k -= 2) sum = multiplyAdd(s, sum, f32x4.splat(1 / k));
  return f32x4.mul(f32x4.mul(f32x4.splat(4), g), sum);
}

/** Which steps a lens needs, if it is not `NO_LENS`. A kernel that is inlined with one of these as a constant keeps only those. */
export const POLYNOMIAL = 1;
const RATIONAL = 2;
const ANGULAR = 3;
/** One for any-lens.ts. */
export const ANY = 4;

/* @inline */ export function lensKind(): i32 {
  const model = load<u32>(VIEW + AT_FEATURES + 4);
  if (model === NO_LENS) return NO_LENS;
  if (model >= u32(PROJECTIVE)) return ANY;
  if (model === FISHEYE) return ANGULAR;
  return v128.any_true(i32x4.replace_lane(v128.load(VIEW + AT_DENOMINATOR), 3, 0)) ? RATIONAL : POLYNOMIAL;
}

/** 1 + s·(a + s·(b + s·c)), where a and b are the constants from `at` on. */
/* @inline */ function cubic(s: v128, at: usize, c: v128): v128 {
  return multiplyAdd(s, multiplyAdd(s, multiplyAdd(s, c, constant(at + 4)), constant(at)), f32x4.splat(1));
}

/** The factor k by which a point (u, v) of the plane z = 1 moves to (k·u + p2·r², k·v + p1·r²). */
/* @inline */ export function lensFactor(u: v128, v: v128, r2: v128, kind: i32): v128 {
  if (kind === ANGULAR) {
    const shrink = arctangentRatio(r2);
    const s = f32x4.mul(f32x4.mul(r2, shrink), shrink);
    const top = multiplyAdd(s, constant(AT_NUMERATOR + 12), constant(AT_NUMERATOR + 8));
    return f32x4.mul(shrink, cubic(s, AT_NUMERATOR, top));
  }
  let radial = cubic(r2, AT_NUMERATOR, constant(AT_NUMERATOR + 8));
  if (kind === RATIONAL) radial = f32x4.div(radial, cubic(r2, AT_DENOMINATOR, constant(AT_DENOMINATOR + 8)));
  const tangential = multiplyAdd(constant(AT_TANGENTIAL + 4), u, f32x4.mul(constant(AT_TANGENTIAL), v));
  return f32x4.add(radial, f32x4.add(tangential, tangential));
}

/** NDC to the plane z = 1, along the axis at byte `axis`. */
/* @inline */ export function toLens(ndc: v128, axis: usize): v128 {
  return multiplyAdd(ndc, constant(AT_TOLENS + axis), constant(AT_TOLENS + 8 + axis));
}

/** Distorts one coordinate, and takes it back to NDC. */
/* @inline */ export function fromLens(along: v128, factor: v128, r2: v128, axis: usize): v128 {
  const bent = multiplyAdd(along, factor, f32x4.mul(constant(AT_TANGENTIAL + 4 - axis), r2));
  return multiplyAdd(bent, constant(AT_FROMLENS + axis), constant(AT_FROMLENS + 8 + axis));
}
