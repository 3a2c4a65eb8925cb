// The even-odd rule: four edges at a time for a point, or four points at a time for a tile that few edges come near.
// `core/region.ts` lays the table out.
import { clamp, moveRow, multiplyAdd } from './lanes';
import { ROWS, VIEW } from './memory';

/** The address of the open view's table, or 0. */
/* @inline */ export function regionAt(): usize {
  return load<usize>(VIEW + AT_FEATURES + 12);
}

/* @inline */ function bandOf(table: usize, y: f32): i32 {
  const bands = table + 16 * REGION_BANDS;
  return i32(min(max((y - load<f32>(bands)) * load<f32>(bands, 4), 0), load<f32>(bands, 8)));
}

/** Where the ray from a point towards greater x meets the edge in its lane of a group. */
/* @inline */ function meets(group: usize, xs: v128, ys: v128): v128 {
  const line = multiplyAdd(v128.load(group, 16 * EDGE_SLOPE), ys, v128.load(group, 16 * EDGE_INTERCEPT));
  const crossing = clamp(line, v128.load(group, 16 * EDGE_LEFT), v128.load(group, 16 * EDGE_RIGHT));
  const level = v128.and(f32x4.ge(ys, v128.load(group, 16 * EDGE_LOW)), f32x4.lt(ys, v128.load(group, 16 * EDGE_HIGH)));
  return v128.and(level, f32x4.lt(xs, crossing));
}

/** 1 for a pixel in the region, else 0. */
/* @inline */ function holds(table: usize, x: f32, y: f32): i32 {
  const box = table + 16 * REGION_BOX;
  if (!(x >= load<f32>(box) && y >= load<f32>(box, 4) && x < load<f32>(box, 8) && y < load<f32>(box, 12))) return 0;
  const start = table + 16 * REGION_STARTS + 4 * bandOf(table, y);
  const xs = f32x4.splat(x);
  const ys = f32x4.splat(y);
  let odd = i32x4.splat(0);
  const end = table + 16 * load<usize>(start, 4);
  for (let at = table + 16 * load<usize>(start); at < end; at += 16 * EDGE_END) odd = v128.xor(odd, meets(at, xs, ys));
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

/** With more edges than this near a tile, it is quicker to look each point up in its band. */
const MOST_NEAR = 12;
/** Those edges, each in all four lanes of a group. */
const NEAR: usize = memory.data(16 * EDGE_END * MOST_NEAR, 16);
/**
 * An edge wholly beyond the tile is met by all rays between its ends, so only their y matter. Ends that two edges share
 * cancel. These are the y of the others, and whether an odd number lie at or before the tile's top.
 */
const STEPS: usize = memory.data(4 * MOST_NEAR, 16);
let steps = 0;
let oddAtTop = false;

/** Gives false if there is no room. */
function addStep(y: f32, top: f32, bottom: f32): bool {
  if (y <= top) oddAtTop = !oddAtTop;
  if (y <= top || y > bottom) return true;
  for (let i = 0; i < steps; i++) {
    if (load<f32>(4 * i, STEPS) !== y) continue;
    store<f32>(4 * i, load<f32>(4 * --steps, STEPS), STEPS);
    return true;
  }
  if (steps === MOST_NEAR) return false;
  store<f32>(4 * steps++, y, STEPS);
  return true;
}

/** Sorts the edges that rays from a rectangle may meet into `NEAR` and `STEPS`. Gives the number near, or −1. */
function listNear(table: usize, left: f32, top: f32, right: f32, bottom: f32): i32 {
  let count = 0;
  steps = 0;
  oddAtTop = false;
  for (let first = bandOf(table, top), last = bandOf(table, bottom), band = first; band <= last; band++) {
    const start = table + 16 * REGION_STARTS + 4 * band;
    const end = table + 16 * load<usize>(start, 4);
    for (let group = table + 16 * load<usize>(start); group < end; group += 16 * EDGE_END) {
      for (let edge = group; edge < group + 16; edge += 4) {
        const low = load<f32>(edge, 16 * EDGE_LOW);
        const high = load<f32>(edge, 16 * EDGE_HIGH);
        if (low === high || low > bottom || high <= top || load<f32>(edge, 16 * EDGE_RIGHT) <= left) continue;
        // An edge is in every band that it passes through, and counts in the first.
        if (max(bandOf(table, low), first) !== band) continue;
        if (load<f32>(edge, 16 * EDGE_LEFT) > right) {
          if (addStep(low, top, bottom) && addStep(high, top, bottom)) continue;
          return -1;
        }
        if (count === MOST_NEAR) return -1;
        for (let field = 0; field < 16 * EDGE_END; field += 16) {
          v128.store(NEAR + 16 * EDGE_END * count + field, v128.load32_splat(edge + field));
        }
        count++;
      }
    }
  }
  return count;
}

function keepByNear(table: usize, rows: i32, edges: i32): i32 {
  const box = table + 16 * REGION_BOX;
  const atTop = i32x4.splat(-i32(oddAtTop));
  let kept = 0;
  for (let row = 0; row < rows; row += 4) {
    const at = ROWS + 16 * row;
    const xy01 = f32x4.shuffle(v128.load(at), v128.load(at, 16), 0, 4, 1, 5);
    const xy23 = f32x4.shuffle(v128.load(at, 32), v128.load(at, 48), 0, 4, 1, 5);
    const xs = f32x4.shuffle(xy01, xy23, 0, 1, 4, 5);
    const ys = f32x4.shuffle(xy01, xy23, 2, 3, 6, 7);
    let odd = atTop;
    for (let i = 0; i < steps; i++) odd = v128.xor(odd, f32x4.ge(ys, v128.load32_splat(4 * i, STEPS)));
    for (let edge = 0; edge < edges; edge++) odd = v128.xor(odd, meets(NEAR + 16 * EDGE_END * edge, xs, ys));
    const after = v128.and(f32x4.ge(xs, v128.load32_splat(box)), f32x4.ge(ys, v128.load32_splat(box, 4)));
    const before = v128.and(f32x4.lt(xs, v128.load32_splat(box, 8)), f32x4.lt(ys, v128.load32_splat(box, 12)));
    const mask = i32x4.bitmask(v128.and(odd, v128.and(after, before))) & ((1 << min(4, rows - row)) - 1);
    moveRow(row, kept);
    kept += mask & 1;
    moveRow(row + 1, kept);
    kept += (mask >> 1) & 1;
    moveRow(row + 2, kept);
    kept += (mask >> 2) & 1;
    moveRow(row + 3, kept);
    kept += mask >> 3;
  }
  return kept;
}

/** Keeps those of the `ROWS` and `SOURCES` that lie in the region, and gives their number. */
export function keepInRegion(table: usize, rows: i32): i32 {
  if (rows === 0) return 0;
  let least = v128.load(ROWS);
  let most = least;
  for (let at = ROWS, end = ROWS + 16 * rows; at < end; at += 16) {
    least = f32x4.pmin(least, v128.load(at));
    most = f32x4.pmax(most, v128.load(at));
  }
  const left = f32x4.extract_lane(least, 0);
  const top = f32x4.extract_lane(least, 1);
  const right = f32x4.extract_lane(most, 0);
  const bottom = f32x4.extract_lane(most, 1);
  const edges = listNear(table, left, top, right, bottom);
  if (edges === 0 && steps === 0) {
    if (!oddAtTop) return 0;
    // Only the region's box can still cut the rectangle.
    if (holds(table, left, top) & holds(table, right, bottom)) return rows;
  }
  if (edges >= 0) return keepByNear(table, rows, edges);
  let kept = 0;
  for (let row = 0; row < rows; row++) {
    moveRow(row, kept);
    kept += holds(table, load<f32>(row << 4, ROWS), load<f32>(row << 4, ROWS + 4));
  }
  return kept;
}
