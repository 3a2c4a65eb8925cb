import { constant, multiplyAdd } from './lanes';
import { VIEW } from './memory';

/** atan(r) / r from r²: the angle halved twice, then nine terms of the series. */
/* @inline */ function arctangentRatio(r2: v128): v128 {
  const one = f32x4.splat(1);
  const a = f32x4.add(one, f32x4.sqrt(f32x4.add(one, r2)));
  const g = f32x4.div(one, f32x4.add(a, f32x4.sqrt(multiplyAdd(a, a, r2))));
  const s = f32x4.neg(f32x4.mul(f32x4.mul(r2, g), g));
  let sum = f32x4.splat(f32(1.0 / 17));
  for (let k: f32 = 15; k > 0; k -= 2) sum = multiplyAdd(s, sum, f32x4.splat(1 / k));
  return f32x4.mul(f32x4.mul(f32x4.splat(4), g), sum);
}

/** The factor k by which a point (u, v) of the plane z = 1 moves to (k·u + p2·r², k·v + p1·r²). */
/* @inline */ export function lensFactor(u: v128, v: v128, r2: v128): v128 {
  const one = f32x4.splat(1);
  let shrink = one;
  if (load<u32>(VIEW + AT_FEATURES + 4) === FISHEYE) shrink = arctangentRatio(r2);
  const s = f32x4.mul(f32x4.mul(r2, shrink), shrink);
  let above = multiplyAdd(s, constant(AT_NUMERATOR + 12), constant(AT_NUMERATOR + 8));
  above = multiplyAdd(s, multiplyAdd(s, above, constant(AT_NUMERATOR + 4)), constant(AT_NUMERATOR));
  let below = multiplyAdd(s, constant(AT_DENOMINATOR + 8), constant(AT_DENOMINATOR + 4));
  below = multiplyAdd(s, below, constant(AT_DENOMINATOR));
  const radial = f32x4.div(f32x4.mul(shrink, multiplyAdd(s, above, one)), multiplyAdd(s, below, one));
  const tangential = multiplyAdd(constant(AT_TANGENTIAL + 4), u, f32x4.mul(constant(AT_TANGENTIAL), v));
  return f32x4.add(radial, f32x4.add(tangential, tangential));
}

/** NDC to the plane z = 1, along the axis at byte `axis`. */
/* @inline */ export function toLens(ndc: v128, axis: usize): v128 {
  const along = multiplyAdd(ndc, constant(AT_TOLENS + axis), constant(AT_TOLENS + 8 + axis));
  return f32x4.pmin(f32x4.splat(1e6), f32x4.pmax(f32x4.splat(-1e6), along));
}

/** Distorts one coordinate, and takes it back to NDC. */
/* @inline */ export function fromLens(along: v128, factor: v128, r2: v128, axis: usize): v128 {
  const bent = multiplyAdd(along, factor, f32x4.mul(constant(AT_TANGENTIAL + 4 - axis), r2));
  return multiplyAdd(bent, constant(AT_FROMLENS + axis), constant(AT_FROMLENS + 8 + axis));
}

/* @inline */ export function hasLens(): bool {
  return load<u32>(VIEW + AT_FEATURES + 4) !== 0;
}
