// The matrix product and Cohen-Sutherland outcodes, on a structure of arrays.

import { aim, BENT, bendRay, isRadial } from './any-lens';
import { clamp, constant, hold, isAhead, multiplyAdd, rowAt, storeRows, toViewport, xOf, yOf, zOf } from './lanes';
import { ANY, fromLens, lensFactor, lensKind, toLens } from './lens';
import { CLIP, FAR, OUTCODES, ROWS, VIEW } from './memory';
import { outsideRegion, regionAt } from './region';
import { subpixels } from './subpixels';
import { setting } from './task';
import { unpack } from './unpack';

const DIVIDED = 0;
const CLIP_SPACE = 1;
/** Clip space as kernels know it, into `CLIP` and `FAR`. */
const FOR_CLIPPING = 2;
const PLACED = 3;

/* @inline */ function bit(where: v128, value: i32): v128 {
  return v128.and(where, i32x4.splat(value));
}

/* @inline */ function sides(x: v128, y: v128, w: v128): v128 {
  const least = f32x4.neg(w);
  const across = v128.or(bit(f32x4.lt(x, least), CLIP_OUT_LEFT), bit(f32x4.gt(x, w), CLIP_OUT_RIGHT));
  return v128.or(across, v128.or(bit(f32x4.lt(y, least), CLIP_OUT_BOTTOM), bit(f32x4.gt(y, w), CLIP_OUT_TOP)));
}

/** Holds the visible lanes, and makes the void ones NaN. */
/* @inline */ function finish(ndc: v128, axis: usize, visible: v128, isVoid: v128): v128 {
  const value = toViewport(ndc, axis);
  return v128.or(v128.bitselect(hold(value, axis), value, visible), isVoid);
}

/** In the steps of `screenRow`, so that the bits are the same. */
/* @inline */ function onScreen(value: v128, w: v128, axis: usize): v128 {
  return hold(toViewport(f32x4.div(value, w), axis), axis);
}

/** Inlined with a constant `mode` and `lens`, it keeps only the steps that they need. */
/* @inline */ function eachRow(
  input: usize,
  count: i32,
  mode: i32,
  lens: i32,
  planes: i32,
  region: usize = 0,
  out: usize = 0,
): void {
  const zero = f32x4.splat(0);
  const planesEnd = AT_PLANES + 16 * planes;
  for (let i: usize = 0; i < usize(count); i += 4, input += 48) {
    const a = v128.load(input);
    const b = v128.load(input, 16);
    const c = v128.load(input, 32);
    const px = xOf(a, b, c);
    const py = yOf(a, b, c);
    const pz = zOf(a, b, c);
    const x = rowAt(AT_X, px, py, pz);
    const y = rowAt(AT_Y, px, py, pz);
    const z = rowAt(AT_Z, px, py, pz);
    const w = rowAt(AT_W, px, py, pz);
    let far = rowAt(AT_FAR, px, py, pz);
    let near = z;
    let divisor = w;
    if (lens === ANY) {
      const distance = aim(x, y, w);
      if (isRadial()) {
        divisor = distance;
        near = multiplyAdd(constant(AT_RADIAL), distance, constant(AT_RADIAL + 4));
        far = multiplyAdd(constant(AT_RADIAL + 8), distance, constant(AT_RADIAL + 12));
      }
    }

    const behind = v128.not(isAhead(divisor));
    let outcode = v128.or(
      v128.or(bit(f32x4.lt(near, zero), CLIP_OUT_Z_LOW), bit(f32x4.lt(far, zero), CLIP_OUT_Z_HIGH)),
      bit(behind, CLIP_OUT_BEHIND),
    );
    for (let at = AT_PLANES, flag = CLIP_OUT_PLANE; at < planesEnd; at += 16, flag <<= 1) {
      outcode = v128.or(outcode, bit(f32x4.lt(rowAt(at, px, py, pz), zero), flag));
    }
    const inverse = f32x4.div(f32x4.splat(1), divisor);
    let ndcX = f32x4.mul(x, inverse);
    let ndcY = f32x4.mul(y, inverse);
    if (lens === ANY) {
      const beyond = bit(bendRay(), CLIP_OUT_LENS);
      ndcX = v128.load(BENT);
      ndcY = v128.load(BENT + 16);
      outcode = v128.or(outcode, v128.andnot(v128.or(sides(ndcX, ndcY, f32x4.splat(1)), beyond), behind));
    } else if (lens !== NO_LENS) {
      // Far beyond the lens, these limits keep a row finite.
      const u = clamp(toLens(ndcX, 0), f32x4.splat(-1e6), f32x4.splat(1e6));
      const v = clamp(toLens(ndcY, 4), f32x4.splat(-1e6), f32x4.splat(1e6));
      const reach = multiplyAdd(u, u, f32x4.mul(v, v));
      const r2 = f32x4.pmin(reach, constant(AT_TANGENTIAL + 12));
      const factor = lensFactor(u, v, r2, lens);
      ndcX = fromLens(u, factor, r2, 0);
      ndcY = fromLens(v, factor, r2, 4);
      const beyond = bit(f32x4.gt(reach, constant(AT_TANGENTIAL + 8)), CLIP_OUT_LENS);
      outcode = v128.or(outcode, v128.andnot(v128.or(sides(ndcX, ndcY, f32x4.splat(1)), beyond), behind));
    } else {
      outcode = v128.or(outcode, sides(x, y, w));
    }
    if (region !== 0)
      outcode = v128.or(outcode, bit(v128.andnot(outsideRegion(region, ndcX, ndcY), behind), CLIP_OUT_REGION));
    // v − v is 0 unless v is not finite.
    const residue = v128.or(v128.or(f32x4.sub(x, x), f32x4.sub(y, y)), v128.or(f32x4.sub(z, z), f32x4.sub(w, w)));
    const broken = f32x4.ne(residue, zero);
    outcode = v128.bitselect(i32x4.splat(CLIP_OUT_NOT_FINITE), outcode, broken);
    if (mode !== PLACED) v128.store64_lane(OUTCODES + 2 * i, i16x8.narrow_i32x4_u(outcode, outcode), 0);

    if (mode === PLACED) {
      const outside = v128.or(outcode, i32x4.splat(i32.MIN_VALUE));
      const column = v128.bitselect(subpixels(onScreen(x, w, 0)), outside, i32x4.eq(outcode, zero));
      storeRows(out + 16 * i, column, subpixels(onScreen(y, w, 4)), onScreen(z, w, 8), inverse);
    } else if (mode === FOR_CLIPPING) {
      storeRows(CLIP + 16 * i, x, y, z, w);
      v128.store(FAR + 4 * i, far);
    } else if (mode === CLIP_SPACE) {
      const depth = multiplyAdd(z, constant(AT_SCALE + 8), f32x4.mul(w, constant(AT_OFFSET + 8)));
      storeRows(ROWS + 16 * i, v128.or(x, broken), v128.or(y, broken), v128.or(depth, broken), v128.or(w, broken));
    } else {
      const visible = i32x4.eq(outcode, zero);
      const isVoid = v128.or(behind, broken);
      const depth = finish(f32x4.mul(near, inverse), 8, visible, isVoid);
      storeRows(
        ROWS + 16 * i,
        finish(ndcX, 0, visible, isVoid),
        finish(ndcY, 4, visible, isVoid),
        depth,
        v128.or(w, broken),
      );
    }
  }
}

/** Writes `CLIP`, `FAR` and `OUTCODES` for each vertex of an open tile. */
export function classify(input: usize, count: i32): void {
  const planes = load<i32>(VIEW + AT_FEATURES);
  // Even an empty loop over planes costs registers.
  if (planes === 0) eachRow(input, count, FOR_CLIPPING, NO_LENS, 0);
  else eachRow(input, count, FOR_CLIPPING, NO_LENS, planes);
}

/**
 * Writes a row for each vertex, for scan conversion: x and y in subpixels, the key, and 1 / w. One that is not visible
 * has its outcode and the sign bit in place of x.
 */
export function place(input: usize, count: i32, out: usize): void {
  const planes = load<i32>(VIEW + AT_FEATURES);
  if (planes === 0) eachRow(input, count, PLACED, NO_LENS, 0, 0, out);
  else eachRow(input, count, PLACED, NO_LENS, planes, 0, out);
}

/** The kernel with every step, which is not inlined again. */
export function anyRows(input: usize, count: i32, clipSpace: bool): void {
  eachRow(input, count, clipSpace ? CLIP_SPACE : DIVIDED, lensKind(), load<i32>(VIEW + AT_FEATURES), regionAt());
}

/** Writes a row and an outcode for each vertex of a tile. */
export function transform(input: usize, count: i32, _first: i32): i32 {
  input = unpack(input);
  const clipSpace = setting(TASK_CLIP_SPACE) !== 0;
  if (lensKind() !== NO_LENS || load<i32>(VIEW + AT_FEATURES) !== 0 || regionAt() !== 0)
    anyRows(input, count, clipSpace);
  else if (clipSpace) eachRow(input, count, CLIP_SPACE, NO_LENS, 0);
  else eachRow(input, count, DIVIDED, NO_LENS, 0);
  return count;
}
