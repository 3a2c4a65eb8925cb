// Scan conversion of a triangle of any size: see core/scan.ts. Exact 64-bit edge functions give each row's span, which
// is filled four pixels at a time. Vectors hold one lane for each edge, which is also the weight of the corner opposite.
import { height, image, width } from './image';
import { lane, multiplyAdd } from './lanes';
import { contestFour, plane } from './planes';
import { ownership, subpixels } from './subpixels';

/** The triangle's edges: a vector each of their starts' x and y, their runs, their rises and their biases. */
const EDGES: usize = memory.data(5 * 16, 16);

/* @inline */ function next(value: v128): v128 {
  return i32x4.shuffle(value, value, 1, 2, 0, 1);
}

/** From a clipped vertex, what is linear on screen: the key and 1 / w, twice. */
/* @inline */ function linear(row: v128): v128 {
  return f32x4.shuffle(row, f32x4.div(f32x4.splat(1), row), 2, 7, 2, 7);
}

/** An edge function at a pixel's centre. */
/* @inline */ function edgeAt(i: i32, x: i32, y: i32): i64 {
  const at = EDGES + (i << 2);
  return (
    i64(load<i32>(at, 32)) * ((y << 8) + 128 - load<i32>(at, 16)) -
    i64(load<i32>(at, 48)) * ((x << 8) + 128 - load<i32>(at))
  );
}

/* @inline */ function blendAt(x: i32, y: i32, a: v128, b: v128, c: v128): v128 {
  const third = f32x4.mul(f32x4.splat(f32(edgeAt(2, x, y))), c);
  return multiplyAdd(f32x4.splat(f32(edgeAt(0, x, y))), a, multiplyAdd(f32x4.splat(f32(edgeAt(1, x, y))), b, third));
}

/** Fills the pixels 0 to `last` of a span. Both ends are weighed, so that neither is lost in the other's rounding. */
/* @inline */ function fill(pixel: usize, last: i32, start: v128, end: v128, source: v128): void {
  const apart = plane;
  const steps = f32x4.splat(f32(max(last, 1)));
  const from = f32x4.div(start, steps);
  const to = f32x4.div(end, steps);
  const limit = f32x4.splat(f32(last));
  let along = f32x4(0, 1, 2, 3);
  for (const stop = pixel + 4 * last; pixel <= stop; pixel += 16) {
    const ahead = f32x4.sub(steps, along);
    const keys = f32x4.abs(multiplyAdd(along, lane(to, 0), f32x4.mul(ahead, lane(from, 0))));
    const inverses = multiplyAdd(along, lane(to, 1), f32x4.mul(ahead, lane(from, 1)));
    contestFour(pixel, apart, f32x4.le(along, limit), keys, source, inverses);
    along = f32x4.add(along, f32x4.splat(4));
  }
}

/** Draws the triangle whose three rows `clipTriangles` gave in a keyed view. Gives about the pixels that it took. */
export function scanSpans(rows: usize, source: i32): i32 {
  const p = subpixels(v128.load(rows));
  const q = subpixels(v128.load(rows, 16));
  const r = subpixels(v128.load(rows, 32));
  const from = i32x4.shr_s(i32x4.add(i32x4.min_s(p, i32x4.min_s(q, r)), i32x4.splat(127)), 8);
  const most = i32x4.shr_s(i32x4.sub(i32x4.max_s(p, i32x4.max_s(q, r)), i32x4.splat(128)), 8);
  const to = i32x4.min_s(most, i32x4(width - 1, height - 1, 0, 0));
  if (i32x4.bitmask(i32x4.gt_s(from, to)) & 3) return 0;

  // Edge i starts at the corner after corner i. Both windings are drawn, so the edges of one are turned round.
  const qr = i32x4.shuffle(q, r, 0, 4, 1, 5);
  const xs = i32x4.shuffle(qr, p, 0, 1, 4, 4);
  const ys = i32x4.shuffle(qr, p, 2, 3, 5, 5);
  let runs = i32x4.sub(next(xs), xs);
  let rises = i32x4.sub(next(ys), ys);
  const area =
    i64(i32x4.extract_lane(runs, 0)) * i32x4.extract_lane(rises, 1) -
    i64(i32x4.extract_lane(rises, 0)) * i32x4.extract_lane(runs, 1);
  if (area === 0) return 0;
  const turned = i32x4.splat(i32(area >> 63));
  runs = i32x4.sub(v128.xor(runs, turned), turned);
  rises = i32x4.sub(v128.xor(rises, turned), turned);
  v128.store(EDGES, xs);
  v128.store(EDGES, ys, 16);
  v128.store(EDGES, runs, 32);
  v128.store(EDGES, rises, 48);
  v128.store(EDGES, v128.not(ownership(runs, rises)), 64);
  const share = f32x4.splat(1 / abs(f32(area)));
  const a = f32x4.mul(linear(v128.load(rows)), share);
  const b = f32x4.mul(linear(v128.load(rows, 16)), share);
  const c = f32x4.mul(linear(v128.load(rows, 32)), share);

  const left = i32x4.extract_lane(from, 0);
  let drawn = 0;
  for (let y = i32x4.extract_lane(from, 1), bottom = i32x4.extract_lane(to, 1); y <= bottom; y++, drawn += 16) {
    let first: i64 = 0;
    let last: i64 = i32x4.extract_lane(to, 0) - left;
    for (let i = 0; i < 3; i++) {
      const value = edgeAt(i, left, y) + load<i32>(EDGES + (i << 2), 64);
      const fall = i64(load<i32>(EDGES + (i << 2), 48)) << 8;
      if (value < 0) first = fall < 0 ? max(first, (value + fall + 1) / fall) : i64(width);
      else if (fall > 0) last = min(last, value / fall);
    }
    if (first > last) continue;
    const x = left + i32(first);
    const steps = i32(last - first);
    const pixel = image + (usize(y * width + x) << 2);
    fill(pixel, steps, blendAt(x, y, a, b, c), blendAt(x + steps, y, a, b, c), i32x4.splat(source));
    drawn += steps;
  }
  return drawn;
}
