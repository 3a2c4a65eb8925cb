// The even-odd rule, four edges at a time. `core/region.ts` lays the table out.
import { clamp, multiplyAdd } from './lanes';
import { ROWS, SOURCES, VIEW } from './memory';

/** The address of the open view's table, or 0. */
/* @inline */ export function regionAt(): usize {
  return load<usize>(VIEW + AT_FEATURES + 12);
}

/** 1 for a pixel in the region, else 0. */
/* @inline */ function holds(table: usize, x: f32, y: f32): i32 {
  const box = table + 16 * REGION_BOX;
  if (!(x >= load<f32>(box) && y >= load<f32>(box, 4) && x < load<f32>(box, 8) && y < load<f32>(box, 12))) return 0;
  const bands = table + 16 * REGION_BANDS;
  const band = min(max(i32((y - load<f32>(bands)) * load<f32>(bands, 4)), 0), i32(load<f32>(bands, 8)));
  const start = table + 16 * REGION_STARTS + 4 * band;
  const xs = f32x4.splat(x);
  const ys = f32x4.splat(y);
  let odd = i32x4.splat(0);
  for (
    let at = table + 16 * load<usize>(start), end = table + 16 * load<usize>(start, 4);
    at < end;
    at += 16 * EDGE_END
  ) {
    const line = multiplyAdd(v128.load(at, 16 * EDGE_SLOPE), ys, v128.load(at, 16 * EDGE_INTERCEPT));
    const crossing = clamp(line, v128.load(at, 16 * EDGE_LEFT), v128.load(at, 16 * EDGE_RIGHT));
    const level = v128.and(f32x4.ge(ys, v128.load(at, 16 * EDGE_LOW)), f32x4.lt(ys, v128.load(at, 16 * EDGE_HIGH)));
    odd = v128.xor(odd, v128.and(level, f32x4.lt(xs, crossing)));
  }
  return popcnt(i32x4.bitmask(odd)) & 1;
}

const PIXELS: usize = memory.data(32, 16);

/** All bits set in each lane that is outside the region. */
export function outsideRegion(table: usize, ndcX: v128, ndcY: v128): v128 {
  const map = table + 16 * REGION_TO_PIXELS;
  v128.store(PIXELS, multiplyAdd(ndcX, v128.load32_splat(map), v128.load32_splat(map, 8)));
  v128.store(PIXELS, multiplyAdd(ndcY, v128.load32_splat(map, 4), v128.load32_splat(map, 12)), 16);
  for (let at = PIXELS; at < PIXELS + 16; at += 4) store<i32>(at, holds(table, load<f32>(at), load<f32>(at, 16)) - 1);
  return v128.load(PIXELS);
}

/** Keeps those of the `ROWS` and `SOURCES` that lie in the region, and gives their number. */
export function keepInRegion(table: usize, rows: i32): i32 {
  let kept = 0;
  for (let row = 0; row < rows; row++) {
    const point = v128.load(row << 4, ROWS);
    v128.store(kept << 4, point, ROWS);
    store<i32>(kept << 2, load<i32>(row << 2, SOURCES), SOURCES);
    kept += holds(table, f32x4.extract_lane(point, 0), f32x4.extract_lane(point, 1));
  }
  return kept;
}
