// The z-buffer of points (Catmull, 1974). A pixel is 16 bytes: key, source, depth, w. An empty one has the key −1, below any other.
import { storeRows } from './lanes';
import { ROWS } from './memory';

/** A large point's corner may lie outside the image, so corners are numbered in one with this margin at its top and left. */
export const MARGIN = 32;

export let image: usize = 0;
export let width = 0;
export let height = 0;
let pointSize = 1;

/* @inline */ function emptyPixel(): v128 {
  return i32x4(-1, i32(EMPTY), INFINITY, INFINITY);
}

export function clearImage(at: usize, pixels: usize): void {
  for (const end = at + 16 * pixels; at < end; at += 16) v128.store(at, emptyPixel());
}

export function beginImage(at: usize, columns: i32, rows: i32, size: i32): void {
  image = at;
  width = columns;
  height = rows;
  pointSize = size;
}

/** Points come in rising order, so a tie keeps the lowest source. Without a branch, cache misses overlap. */
/* @inline */ function contest(pixel: usize, point: v128): void {
  const held = v128.load(pixel);
  const wins = i32x4.gt_s(point, held);
  v128.store(pixel, v128.bitselect(point, held, i32x4.shuffle(wins, wins, 0, 0, 0, 0)));
}

/** For points in any order. Key and source make one 64-bit number, in which a lower source is greater. */
/* @inline */ function contestUnordered(pixel: usize, point: v128): void {
  const held = v128.load(pixel);
  const flip = i32x4(-1, 0, -1, 0);
  const wins = i64x2.gt_s(
    v128.xor(i32x4.shuffle(point, point, 1, 0, 1, 0), flip),
    v128.xor(i32x4.shuffle(held, held, 1, 0, 1, 0), flip),
  );
  v128.store(pixel, v128.bitselect(point, held, wins));
}

function drawSquare(left: i32, top: i32, point: v128): void {
  const right = min(left + pointSize, width);
  for (let y = max(top, 0), bottom = min(top + pointSize, height); y < bottom; y++) {
    for (let x = max(left, 0); x < right; x++) contestUnordered(image + (usize(y * width + x) << 4), point);
  }
}

/** The point at an address, with its source turned into `base` plus that word of `table`. */
/* @inline */ function renumbered(point: usize, table: usize, base: u32): v128 {
  return i32x4.replace_lane(v128.load(point), 1, base + load<u32>(table + 4 * load<usize>(point, 4)));
}

/** Draws what `rasterize` gave. Points of a spatial upload are `sorted`, and have a `table` and a `base`. */
export function drawPoints(points: usize, corners: usize, count: i32, sorted: bool, table: usize, base: u32): void {
  const first = image;
  const end = corners + 4 * count;
  if (pointSize === 1 && sorted) {
    for (; corners < end; corners += 4, points += 16)
      contestUnordered(first + (load<usize>(corners) << 4), renumbered(points, table, base));
    return;
  }
  if (pointSize === 1) {
    for (; corners < end; corners += 4, points += 16) contest(first + (load<usize>(corners) << 4), v128.load(points));
    return;
  }
  for (const pitch = u32(width + MARGIN); corners < end; corners += 4, points += 16) {
    const corner = load<u32>(corners);
    const point = sorted ? renumbered(points, table, base) : v128.load(points);
    drawSquare((corner % pitch) - MARGIN, corner / pitch - MARGIN, point);
  }
}

/** Moves up to `TILE` pixels to four planes of that length in `ROWS`, and leaves them empty. */
export function takePixels(first: usize, count: usize): void {
  for (let i: usize = 0, at = image + 16 * first; i < count; i += 4, at += 64) {
    storeRows(ROWS + 4 * i, v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48), 4 * TILE);
    v128.store(ROWS + 4 * i, i32x4.max_s(v128.load(ROWS + 4 * i), i32x4.splat(0)));
    v128.store(at, emptyPixel());
    v128.store(at, emptyPixel(), 16);
    v128.store(at, emptyPixel(), 32);
    v128.store(at, emptyPixel(), 48);
  }
}
