// Scan conversion by edge functions: see core/scan.ts. A small triangle is covered in blocks of 4 × 4 pixels, and a
// large one span by span. Vectors hold one lane for each edge, which is also the weight of the corner opposite.
import { contest, height, image, width } from './image';
import { lane, multiplyAdd } from './lanes';

/** In subpixels: up to this size, edge functions fit 32 bits, and blocks waste little. */
const SMALL = 24 * 256;

/* @inline */ function next(value: v128): v128 {
  return i32x4.shuffle(value, value, 1, 2, 0, 1);
}

/** Rounds pixels to subpixels: adding 2²³ leaves the integer in a float's low bits. */
/* @inline */ function snap(pixels: v128): v128 {
  const shift = f32x4.splat(8388608);
  return i32x4.sub(f32x4.add(f32x4.mul(pixels, f32x4.splat(256)), shift), shift);
}

/** From a clipped vertex, what is linear on screen: the key, nothing, the depth, and 1 / w. */
/* @inline */ function linear(row: v128, scale: v128, offset: v128): v128 {
  const spread = f32x4.shuffle(row, f32x4.div(f32x4.splat(1), row), 2, 2, 2, 7);
  return multiplyAdd(spread, scale, offset);
}

/* @inline */ function blend(weights: v128, a: v128, b: v128, c: v128): v128 {
  return multiplyAdd(lane(weights, 0), a, multiplyAdd(lane(weights, 1), b, f32x4.mul(lane(weights, 2), c)));
}

/* @inline */ function draw(pixel: usize, blended: v128, source: i32): void {
  const point = f32x4.shuffle(blended, f32x4.div(f32x4.splat(1), blended), 0, 1, 2, 7);
  contest(pixel, i32x4.replace_lane(v128.and(point, i32x4(0x7fffffff, 0, -1, -1)), 1, source));
}

/** A large triangle's edges: a vector each of their starts' x and y, their runs, their rises and their biases. */
const EDGES: usize = memory.data(5 * 16, 16);

/** An edge function at a pixel's centre, which needs 64 bits. */
/* @inline */ function edgeAt(i: i32, x: i32, y: i32): i64 {
  const at = EDGES + (i << 2);
  return (
    i64(load<i32>(at, 32)) * ((y << 8) + 128 - load<i32>(at, 16)) -
    i64(load<i32>(at, 48)) * ((x << 8) + 128 - load<i32>(at))
  );
}

/* @inline */ function weightsAt(x: i32, y: i32): v128 {
  return f32x4(f32(edgeAt(0, x, y)), f32(edgeAt(1, x, y)), f32(edgeAt(2, x, y)), 0);
}

/** Draws the triangle in `EDGES`, and gives the pixels drawn. */
function drawSpans(left: i32, right: i32, top: i32, bottom: i32, a: v128, b: v128, c: v128, source: i32): i32 {
  let drawn = 0;
  for (let y = top; y <= bottom; y++) {
    let first: i64 = 0;
    let last: i64 = right - left;
    for (let i = 0; i < 3; i++) {
      const value = edgeAt(i, left, y) + load<i32>(EDGES + (i << 2), 64);
      const fall = i64(load<i32>(EDGES + (i << 2), 48)) << 8;
      if (value < 0) first = fall < 0 ? max(first, (value + fall + 1) / fall) : i64(width);
      else if (fall > 0) last = min(last, value / fall);
    }
    if (first > last) continue;
    const count = i32(last - first);
    const start = blend(weightsAt(left + i32(first), y), a, b, c);
    const end = blend(weightsAt(left + i32(last), y), a, b, c);
    const step = f32x4.div(f32x4.sub(end, start), f32x4.splat(f32(max(count, 1))));
    let along = f32x4.splat(0);
    for (
      let pixel = image + (usize(y * width + left + i32(first)) << 4), stop = pixel + (count << 4);
      pixel <= stop;
      pixel += 16
    ) {
      draw(pixel, multiplyAdd(along, step, start), source);
      along = f32x4.add(along, f32x4.splat(1));
    }
    drawn += count + 1;
  }
  return drawn;
}

/**
 * Draws what `clipTriangles` gave in a keyed view, where the keys 0 and 1 have the depths `low` and `high`.
 * Gives the pixels that the large triangles covered.
 */
export function drawTriangles(rows: usize, sources: usize, count: i32, firstSource: i32, low: f32, high: f32): f64 {
  const scale = f32x4(1, 0, high - low, 1);
  const offset = f32x4(0, 1, low, 0);
  const limit = i32x4(width - 1, height - 1, 0, 0);
  let drawn: f64 = 0;
  for (const end = rows + 48 * count; rows < end; rows += 48, sources += 4) {
    const p = snap(v128.load(rows));
    const q = snap(v128.load(rows, 16));
    const r = snap(v128.load(rows, 32));
    const least = i32x4.min_s(p, i32x4.min_s(q, r));
    const most = i32x4.max_s(p, i32x4.max_s(q, r));
    const from = i32x4.shr_s(i32x4.add(least, i32x4.splat(127)), 8);
    const to = i32x4.min_s(i32x4.shr_s(i32x4.sub(most, i32x4.splat(128)), 8), limit);
    if (i32x4.bitmask(i32x4.gt_s(from, to)) & 3) continue;

    // Edge i starts at the corner after corner i. Both windings are drawn, so the edges of one are turned round.
    const qr = i32x4.shuffle(q, r, 0, 4, 1, 5);
    const xs = i32x4.shuffle(qr, p, 0, 1, 4, 4);
    const ys = i32x4.shuffle(qr, p, 2, 3, 5, 5);
    let runs = i32x4.sub(next(xs), xs);
    let rises = i32x4.sub(next(ys), ys);
    const area =
      i64(i32x4.extract_lane(runs, 0)) * i32x4.extract_lane(rises, 1) -
      i64(i32x4.extract_lane(rises, 0)) * i32x4.extract_lane(runs, 1);
    if (area === 0) continue;
    const turned = i32x4.splat(i32(area >> 63));
    runs = i32x4.sub(v128.xor(runs, turned), turned);
    rises = i32x4.sub(v128.xor(rises, turned), turned);
    const zero = i32x4.splat(0);
    // −1 where an edge does not own the centres that lie on it.
    const bias = v128.not(v128.or(i32x4.lt_s(rises, zero), v128.and(i32x4.eq(rises, zero), i32x4.gt_s(runs, zero))));
    const share = f32x4.splat(1 / abs(f32(area)));
    const a = f32x4.mul(linear(v128.load(rows), scale, offset), share);
    const b = f32x4.mul(linear(v128.load(rows, 16), scale, offset), share);
    const c = f32x4.mul(linear(v128.load(rows, 32), scale, offset), share);
    const source = firstSource + load<i32>(sources);
    const left = i32x4.extract_lane(from, 0);
    const top = i32x4.extract_lane(from, 1);
    const right = i32x4.extract_lane(to, 0);
    const bottom = i32x4.extract_lane(to, 1);

    if (i32x4.bitmask(i32x4.gt_s(i32x4.sub(most, least), i32x4.splat(SMALL))) & 3) {
      v128.store(EDGES, xs);
      v128.store(EDGES, ys, 16);
      v128.store(EDGES, runs, 32);
      v128.store(EDGES, rises, 48);
      v128.store(EDGES, bias, 64);
      drawn += drawSpans(left, right, top, bottom, a, b, c, source);
      continue;
    }
    const across = i32x4.shl(i32x4.neg(rises), 8);
    const down = i32x4.shl(runs, 8);
    for (let y = top; y <= bottom; y += 4) {
      for (let x = left; x <= right; x += 4) {
        const corner = i32x4.sub(
          i32x4.mul(runs, i32x4.sub(i32x4.splat((y << 8) + 128), ys)),
          i32x4.mul(rises, i32x4.sub(i32x4.splat((x << 8) + 128), xs)),
        );
        const biased = i32x4.add(corner, bias);
        const columns = i32x4(0, 1, 2, 3);
        let first = i32x4.add(lane(biased, 0), i32x4.mul(lane(across, 0), columns));
        let second = i32x4.add(lane(biased, 1), i32x4.mul(lane(across, 1), columns));
        let third = i32x4.add(lane(biased, 2), i32x4.mul(lane(across, 2), columns));
        let outside = 0;
        for (let row = 0; row < 16; row += 4) {
          outside |= i32x4.bitmask(v128.or(first, v128.or(second, third))) << row;
          first = i32x4.add(first, lane(down, 0));
          second = i32x4.add(second, lane(down, 1));
          third = i32x4.add(third, lane(down, 2));
        }
        // Clipping keeps every corner inside the viewport, so no centre beyond the image is covered.
        for (let covered = outside ^ 0xffff; covered !== 0; covered &= covered - 1) {
          const column = ctz(covered) & 3;
          const row = ctz(covered) >> 2;
          const weights = i32x4.add(
            corner,
            i32x4.add(i32x4.mul(across, i32x4.splat(column)), i32x4.mul(down, i32x4.splat(row))),
          );
          draw(
            image + (usize((y + row) * width + x + column) << 4),
            blend(f32x4.convert_i32x4_s(weights), a, b, c),
            source,
          );
        }
      }
    }
  }
  return drawn;
}
