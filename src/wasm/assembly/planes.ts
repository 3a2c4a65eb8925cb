// The z-buffer of triangles. Their pixels come in runs, so it is three planes, and not rows as that of points is: the
// keys, the sources and 1 / w. An empty pixel has the key −1, below any other, and anything in the other two.
import { image } from './image';
import { multiplyAdd } from './lanes';
import { ROWS } from './memory';

/** The bytes from one plane to the next. */
export let plane: usize = 0;
let lowDepth: f32 = 0;
let highDepth: f32 = 0;

export function clearPlanes(at: usize, pixels: usize): void {
  for (const end = at + 4 * pixels; at < end; at += 16) v128.store(at, i32x4.splat(-1));
}

/** The keys 0 and 1 have the depths `low` and `high`. */
export function beginPlanes(capacity: usize, low: f32, high: f32): void {
  plane = (4 * capacity + 79) & ~63;
  lowDepth = low;
  highDepth = high;
}

/** The greatest key wins, and among equals the lowest source. `pixel` is the address of the key. */
/* @inline */ export function contest(pixel: usize, plane: usize, key: i32, source: u32, inverse: i32): void {
  const held = load<i32>(pixel);
  if (key > held || (key === held && source < load<u32>(pixel + plane))) {
    store<i32>(pixel, key);
    store<u32>(pixel + plane, source);
    store<i32>(pixel + 2 * plane, inverse);
  }
}

/** The same for those of four pixels in a row that are `covered`. */
/* @inline */ export function contestFour(
  pixel: usize,
  plane: usize,
  covered: v128,
  keys: v128,
  source: v128,
  inverses: v128,
): void {
  const held = v128.load(pixel);
  const sources = v128.load(pixel + plane);
  const better = v128.or(i32x4.gt_s(keys, held), v128.and(i32x4.eq(keys, held), i32x4.lt_u(source, sources)));
  const wins = v128.and(covered, better);
  if (!v128.any_true(wins)) return;
  v128.store(pixel, v128.bitselect(keys, held, wins));
  v128.store(pixel + plane, v128.bitselect(source, sources, wins));
  v128.store(pixel + 2 * plane, v128.bitselect(inverses, v128.load(pixel + 2 * plane), wins));
}

/** As `takePixels`. */
export function takePlanes(first: usize, count: usize): void {
  const low = f32x4.splat(lowDepth);
  const range = f32x4.splat(highDepth - lowDepth);
  const infinite = i32x4.splat(INFINITY);
  const apart = plane;
  for (let to = ROWS, end = ROWS + 4 * count, at = image + 4 * first; to < end; to += 16, at += 16) {
    const held = v128.load(at);
    const empty = i32x4.shr_s(held, 31);
    const keys = v128.andnot(held, empty);
    v128.store(at, i32x4.splat(-1));
    v128.store(to, keys);
    v128.store(to, v128.or(v128.load(at + apart), empty), 4 * TILE);
    v128.store(to, v128.bitselect(infinite, multiplyAdd(keys, range, low), empty), 8 * TILE);
    v128.store(to, v128.bitselect(infinite, f32x4.div(f32x4.splat(1), v128.load(at + 2 * apart)), empty), 12 * TILE);
  }
}
