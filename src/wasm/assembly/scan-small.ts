// Scan conversion of small triangles, four at a time, one in each lane: see core/scan.ts. They step through their boxes
// together, and the covered centres are left-packed into a list, so that no branch depends on a pixel.
import { image, width } from './image';
import { multiplyAdd } from './lanes';
import { contest, plane } from './planes';
import { ownership } from './subpixels';

/** In pixels: up to this size edge functions fit 32 bits, and a box wastes less than spans cost. */
const SMALL = 16;

/** Four lists of one length: the pixels' addresses, their keys, their sources and 1 / w. */
const FLUSH_AT = 2048;
const LIST = FLUSH_AT + 16 * (SMALL + 1) * (SMALL + 1) + 48;
const FRAGMENTS: usize = memory.data(4 * LIST, 64);

/** For each four-bit mask, the swizzle that packs its lanes to the front. */
const PACKINGS: usize = memory.data(16 * 16, 16);
for (let mask = 0; mask < 16; mask++) {
  for (let i = 0, to = PACKINGS + 16 * mask; i < 4; i++) {
    store<i32>(to, 0x03020100 + 0x04040404 * i);
    to += ((mask >> i) & 1) << 2;
  }
}

/* @inline */ function packed(lanes: v128, packing: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? i8x16.relaxed_swizzle(lanes, packing) : i8x16.swizzle(lanes, packing);
}

function flush(end: usize): void {
  const apart = plane;
  for (let at: usize = 0; at < end; at += 4) {
    contest(
      load<usize>(at, FRAGMENTS),
      apart,
      load<i32>(at, FRAGMENTS + LIST) & 0x7fffffff,
      load<u32>(at, FRAGMENTS + 2 * LIST),
      load<i32>(at, FRAGMENTS + 3 * LIST),
    );
  }
}

/** The row of the corner that comes `corner` after the corner `first`. */
/* @inline */ function cornerAt(placed: usize, indices: usize, indexed: bool, first: usize, corner: usize): v128 {
  return v128.load(
    indexed ? placed + (load<usize>(indices + 4 * first + 4 * corner) << 4) : placed + 16 * first + 16 * corner,
  );
}

/* @inline */ function lows(a: v128, b: v128): v128 {
  return i32x4.shuffle(a, b, 0, 4, 1, 5);
}

/* @inline */ function highs(a: v128, b: v128): v128 {
  return i32x4.shuffle(a, b, 2, 6, 3, 7);
}

/* @inline */ function scan(
  placed: usize,
  indices: usize,
  indexed: bool,
  count: i32,
  firstSource: i32,
  sign: i32,
  rest: usize,
): usize {
  const zero = i32x4.splat(0);
  const pitch = 4 * width;
  const unwanted = i32x4.splat(sign);
  let to: usize = 0;
  for (let i = 0; i < count; i += 4) {
    const v: usize = 3 * i;
    const a0 = cornerAt(placed, indices, indexed, v, 0);
    const a1 = cornerAt(placed, indices, indexed, v, 3);
    const a2 = cornerAt(placed, indices, indexed, v, 6);
    const a3 = cornerAt(placed, indices, indexed, v, 9);
    const b0 = cornerAt(placed, indices, indexed, v, 1);
    const b1 = cornerAt(placed, indices, indexed, v, 4);
    const b2 = cornerAt(placed, indices, indexed, v, 7);
    const b3 = cornerAt(placed, indices, indexed, v, 10);
    const c0 = cornerAt(placed, indices, indexed, v, 2);
    const c1 = cornerAt(placed, indices, indexed, v, 5);
    const c2 = cornerAt(placed, indices, indexed, v, 8);
    const c3 = cornerAt(placed, indices, indexed, v, 11);
    const ax = i64x2.shuffle(lows(a0, a1), lows(a2, a3), 0, 2);
    const bx = i64x2.shuffle(lows(b0, b1), lows(b2, b3), 0, 2);
    const cx = i64x2.shuffle(lows(c0, c1), lows(c2, c3), 0, 2);
    const numbers = i32x4.add(i32x4.splat(i), i32x4(0, 1, 2, 3));
    const common = v128.and(ax, v128.and(bx, cx));
    const rejected = v128.and(i32x4.lt_s(common, zero), i32x4.ne(common, i32x4.splat(i32.MIN_VALUE)));
    const candidates = v128.andnot(i32x4.lt_s(numbers, i32x4.splat(count)), rejected);
    if (!v128.any_true(candidates)) continue;
    const ay = i64x2.shuffle(lows(a0, a1), lows(a2, a3), 1, 3);
    const by = i64x2.shuffle(lows(b0, b1), lows(b2, b3), 1, 3);
    const cy = i64x2.shuffle(lows(c0, c1), lows(c2, c3), 1, 3);

    const leastX = i32x4.min_s(ax, i32x4.min_s(bx, cx));
    const leastY = i32x4.min_s(ay, i32x4.min_s(by, cy));
    const mostX = i32x4.max_s(ax, i32x4.max_s(bx, cx));
    const mostY = i32x4.max_s(ay, i32x4.max_s(by, cy));
    const size = i32x4.max_s(i32x4.sub(mostX, leastX), i32x4.sub(mostY, leastY));
    const other = v128.or(i32x4.lt_s(leastX, zero), i32x4.gt_s(size, i32x4.splat(SMALL * 256)));
    const others = i32x4.bitmask(v128.and(candidates, other));
    v128.store(rest, packed(numbers, v128.load(others << 4, PACKINGS)));
    rest += popcnt(others) << 2;

    // Edge i starts at the corner after corner i. Both windings are drawn, so the edges of one are turned round.
    let run0 = i32x4.sub(cx, bx);
    let run1 = i32x4.sub(ax, cx);
    let rise0 = i32x4.sub(cy, by);
    let rise1 = i32x4.sub(ay, cy);
    const signed = i32x4.sub(i32x4.mul(run0, rise1), i32x4.mul(rise0, run1));
    const turned = i32x4.shr_s(signed, 31);
    const flat = v128.or(i32x4.eq(signed, zero), i32x4.eq(v128.or(turned, i32x4.splat(1)), unwanted));
    const live = v128.andnot(candidates, v128.or(other, flat));
    const left = i32x4.shr_s(i32x4.add(leastX, i32x4.splat(127)), 8);
    const top = i32x4.shr_s(i32x4.add(leastY, i32x4.splat(127)), 8);
    // Columns in the low half of each lane, and rows in the high one.
    let box = v128.or(
      i32x4.sub(i32x4.shr_s(i32x4.add(mostX, i32x4.splat(128)), 8), left),
      i32x4.shl(i32x4.sub(i32x4.shr_s(i32x4.add(mostY, i32x4.splat(128)), 8), top), 16),
    );
    box = v128.and(box, live);
    box = i16x8.max_s(box, i32x4.shuffle(box, box, 2, 3, 0, 1));
    const largest = i32x4.extract_lane(i16x8.max_s(box, i32x4.shuffle(box, box, 1, 0, 3, 2)), 0);
    const columns = largest & 0xffff;
    if (columns === 0) continue;

    run0 = i32x4.sub(v128.xor(run0, turned), turned);
    run1 = i32x4.sub(v128.xor(run1, turned), turned);
    rise0 = i32x4.sub(v128.xor(rise0, turned), turned);
    rise1 = i32x4.sub(v128.xor(rise1, turned), turned);
    const area = i32x4.abs(signed);
    const own0 = v128.bitselect(ownership(run0, rise0), i32x4.splat(i32.MAX_VALUE), live);
    const own1 = ownership(run1, rise1);
    const own2 = ownership(i32x4.neg(i32x4.add(run0, run1)), i32x4.neg(i32x4.add(rise0, rise1)));
    // The first two edges meet at the third corner, and the three functions add up to the area.
    const x = i32x4.sub(v128.or(i32x4.shl(left, 8), i32x4.splat(128)), cx);
    const y = i32x4.sub(v128.or(i32x4.shl(top, 8), i32x4.splat(128)), cy);
    let row0 = i32x4.sub(i32x4.mul(run0, y), i32x4.mul(rise0, x));
    let row1 = i32x4.sub(i32x4.mul(run1, y), i32x4.mul(rise1, x));
    const fall0 = i32x4.shl(rise0, 8);
    const fall1 = i32x4.shl(rise1, 8);
    const down0 = i32x4.shl(run0, 8);
    const down1 = i32x4.shl(run1, 8);
    const share = f32x4.div(f32x4.splat(1), f32x4.convert_i32x4_s(area));
    const keyA = f32x4.mul(i64x2.shuffle(highs(a0, a1), highs(a2, a3), 0, 2), share);
    const keyB = f32x4.mul(i64x2.shuffle(highs(b0, b1), highs(b2, b3), 0, 2), share);
    const keyC = f32x4.mul(i64x2.shuffle(highs(c0, c1), highs(c2, c3), 0, 2), share);
    const inverseA = f32x4.mul(i64x2.shuffle(highs(a0, a1), highs(a2, a3), 1, 3), share);
    const inverseB = f32x4.mul(i64x2.shuffle(highs(b0, b1), highs(b2, b3), 1, 3), share);
    const inverseC = f32x4.mul(i64x2.shuffle(highs(c0, c1), highs(c2, c3), 1, 3), share);
    const sources = i32x4.add(numbers, i32x4.splat(firstSource));
    // Every corner lies inside the viewport, so no centre beyond the image is covered.
    let start = i32x4.add(i32x4.splat(i32(image)), i32x4.add(i32x4.mul(top, i32x4.splat(pitch)), i32x4.shl(left, 2)));

    for (let rows = largest >> 16; rows > 0; rows--) {
      let edge0 = row0;
      let edge1 = row1;
      let pixels = start;
      let steps = columns;
      do {
        const edge2 = i32x4.sub(area, i32x4.add(edge0, edge1));
        const covered = i32x4.bitmask(
          v128.and(i32x4.gt_s(edge0, own0), v128.and(i32x4.gt_s(edge1, own1), i32x4.gt_s(edge2, own2))),
        );
        const packing = v128.load(covered << 4, PACKINGS);
        const a = f32x4.convert_i32x4_s(edge0);
        const b = f32x4.convert_i32x4_s(edge1);
        const c = f32x4.convert_i32x4_s(edge2);
        const keys = multiplyAdd(a, keyA, multiplyAdd(b, keyB, f32x4.mul(c, keyC)));
        const inverses = multiplyAdd(a, inverseA, multiplyAdd(b, inverseB, f32x4.mul(c, inverseC)));
        v128.store(to, packed(pixels, packing), FRAGMENTS);
        v128.store(to, packed(keys, packing), FRAGMENTS + LIST);
        v128.store(to, packed(sources, packing), FRAGMENTS + 2 * LIST);
        v128.store(to, packed(inverses, packing), FRAGMENTS + 3 * LIST);
        to += popcnt(covered) << 2;
        edge0 = i32x4.sub(edge0, fall0);
        edge1 = i32x4.sub(edge1, fall1);
        pixels = i32x4.add(pixels, i32x4.splat(4));
      } while (--steps);
      row0 = i32x4.add(row0, down0);
      row1 = i32x4.add(row1, down1);
      start = i32x4.add(start, i32x4.splat(pitch));
    }
    if (to >= usize(FLUSH_AT)) {
      flush(to);
      to = 0;
    }
  }
  flush(to);
  return rest;
}

/**
 * Draws those of `count` triangles that are small and need no cut, but none whose area has the sign `unwanted`. Their
 * corners are rows of `place`: in order, or as `indices` number them, which must be followed by nine that are valid.
 * Lists the numbers of the large and the crossing ones at `rest`, and gives the end of that list.
 */
export function scanSmall(
  placed: usize,
  indices: usize,
  count: i32,
  firstSource: i32,
  unwanted: i32,
  rest: usize,
): usize {
  return indices === 0
    ? scan(placed, 0, false, count, firstSource, unwanted, rest)
    : scan(placed, indices, true, count, firstSource, unwanted, rest);
}
