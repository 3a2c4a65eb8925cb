// Arithmetic on four vertices at once, one in each lane.
import { ORIGIN, ROWS, SOURCES, VIEW } from './memory';

/** For each four-bit mask, the numbers of its set lanes, packed to the front. */
export const SET_LANES: usize = memory.data(16 * 16, 16);
for (let mask = 0; mask < 16; mask++) {
  for (let i = 0, to = SET_LANES + 16 * mask; i < 4; i++) {
    store<i32>(to, i);
    to += ((mask >> i) & 1) << 2;
  }
}

/** A constant of the view, in every lane. */
/* @inline */ export function constant(at: usize): v128 {
  return v128.load32_splat(VIEW + at);
}

/* @inline */ export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? f32x4.relaxed_madd(a, b, c) : f32x4.add(f32x4.mul(a, b), c);
}

/** Lane 0, 1 or 2 in every lane. */
/* @inline */ export function lane(value: v128, i: i32): v128 {
  if (i === 0) return i32x4.shuffle(value, value, 0, 0, 0, 0);
  return i === 1 ? i32x4.shuffle(value, value, 1, 1, 1, 1) : i32x4.shuffle(value, value, 2, 2, 2, 2);
}

// Twelve packed floats a, b, c as four x, four y or four z, less the origin.
/* @inline */ export function xOf(a: v128, b: v128, c: v128): v128 {
  const x = f32x4.shuffle(a, f32x4.shuffle(b, c, 2, 3, 4, 5), 0, 3, 4, 7);
  return f32x4.sub(x, v128.load32_splat(ORIGIN));
}

/* @inline */ export function yOf(a: v128, b: v128, c: v128): v128 {
  const y = f32x4.shuffle(f32x4.shuffle(a, b, 1, 2, 4, 5), f32x4.shuffle(b, c, 3, 3, 6, 6), 0, 2, 4, 6);
  return f32x4.sub(y, v128.load32_splat(ORIGIN + 4));
}

/* @inline */ export function zOf(a: v128, b: v128, c: v128): v128 {
  const z = f32x4.shuffle(f32x4.shuffle(a, b, 1, 2, 4, 5), c, 1, 3, 4, 7);
  return f32x4.sub(z, v128.load32_splat(ORIGIN + 8));
}

/** One of the view's equations, at four points. */
/* @inline */ export function rowAt(at: usize, x: v128, y: v128, z: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) {
    return multiplyAdd(
      constant(at),
      x,
      multiplyAdd(constant(at + 4), y, multiplyAdd(constant(at + 8), z, constant(at + 12))),
    );
  }
  return f32x4.add(
    multiplyAdd(constant(at), x, f32x4.mul(constant(at + 4), y)),
    multiplyAdd(constant(at + 8), z, constant(at + 12)),
  );
}

/** Where w is positive, finite and normal, so that it can divide. */
/* @inline */ export function isAhead(w: v128): v128 {
  return i32x4.gt_s(i32x4.add(w, i32x4.splat(0x00800000)), i32x4.splat(0x00ffffff));
}

/** Where a vertex is ahead, and between the near and far planes. `far` is w − z. */
/* @inline */ export function inDepth(z: v128, far: v128, w: v128): v128 {
  const zero = f32x4.splat(0);
  return v128.and(isAhead(w), v128.and(f32x4.le(zero, z), f32x4.le(zero, far)));
}

/** NDC to the output's space, along the axis at byte `axis`. */
/* @inline */ export function toViewport(ndc: v128, axis: usize): v128 {
  return multiplyAdd(ndc, constant(AT_SCALE + axis), constant(AT_OFFSET + axis));
}

/* @inline */ export function clamp(value: v128, low: v128, high: v128): v128 {
  return f32x4.pmin(high, f32x4.pmax(low, value));
}

/** Holds visible output inside the viewport against rounding. */
/* @inline */ export function hold(value: v128, axis: usize): v128 {
  return clamp(value, constant(AT_LOW + axis), constant(AT_HIGH + axis));
}

/** Transposes four vectors into four rows, `stride` bytes apart. */
/* @inline */ export function storeRows(to: usize, a: v128, b: v128, c: v128, d: v128, stride: usize = 16): void {
  const ab01 = f32x4.shuffle(a, b, 0, 4, 1, 5);
  const cd01 = f32x4.shuffle(c, d, 0, 4, 1, 5);
  const ab23 = f32x4.shuffle(a, b, 2, 6, 3, 7);
  const cd23 = f32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(to, f32x4.shuffle(ab01, cd01, 0, 1, 4, 5));
  v128.store(to + stride, f32x4.shuffle(ab01, cd01, 2, 3, 6, 7));
  v128.store(to + 2 * stride, f32x4.shuffle(ab23, cd23, 0, 1, 4, 5));
  v128.store(to + 3 * stride, f32x4.shuffle(ab23, cd23, 2, 3, 6, 7));
}

/** Copies one of the `ROWS`, with its source. */
/* @inline */ export function moveRow(from: i32, to: i32): void {
  v128.store(to << 4, v128.load(from << 4, ROWS), ROWS);
  store<i32>(to << 2, load<i32>(from << 2, SOURCES), SOURCES);
}
