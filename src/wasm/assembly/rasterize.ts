// A z-buffer (Catmull, 1974).
// A pixel is 16 bytes: key, source, depth, w. An empty one has the key −1, below every point's.
import { openTile, storeRows } from './lanes';
import { ORIGIN, ROWS, SOURCES, VIEW } from './memory';
import { projectRows } from './project';

let image: usize = 0;
let width = 0;
let height = 0;
let pointSize = 1;
let keyRow: usize = 0;
let firstSource = 0;

/* @inline */ function emptyPixel(): v128 {
  return i32x4(-1, i32(EMPTY), INFINITY, INFINITY);
}

export function clearImage(at: usize, pixels: usize): void {
  for (const end = at + 16 * pixels; at < end; at += 16) v128.store(at, emptyPixel());
}

export function beginImage(at: usize, columns: i32, rows: i32, size: i32, keyIsDepth: bool, first: i32): void {
  image = at;
  width = columns;
  height = rows;
  pointSize = size;
  keyRow = VIEW + (keyIsDepth ? AT_Z : AT_FAR);
  firstSource = first;
}

/** Points come in rising order, so a tie keeps the lowest source. Without a branch, cache misses overlap. */
/* @inline */ function contest(pixel: usize, point: v128): void {
  const held = v128.load(pixel);
  const wins = i32x4.gt_s(point, held);
  v128.store(pixel, v128.bitselect(point, held, i32x4.shuffle(wins, wins, 0, 0, 0, 0)));
}

export function rasterize(input: usize, count: i32, grid: bool, first: i32): void {
  input = openTile(input, count, grid);
  const visible = projectRows(input, count, first);
  const base = input - 12 * first;
  const key = v128.load(keyRow);
  const corner = v128.load(VIEW + AT_LOW);
  // The far edge belongs to the last pixel.
  const last = f32x4(f32(width) - 0.5, f32(height) - 0.5, 0, 0);
  const reach = f32x4.splat(0.5 * f32(pointSize - 1));

  // Each row becomes a pixel, and each source a column and a row, before any is drawn.
  for (let i = 0; i < visible; i++) {
    const source = load<i32>(i << 2, SOURCES);
    const row = v128.load(i << 4, ROWS);
    const terms = f32x4.mul(key, f32x4.sub(v128.load(base + 12 * source), v128.load(ORIGIN)));
    const sum =
      f32x4.extract_lane(terms, 0) +
      f32x4.extract_lane(terms, 1) +
      (f32x4.extract_lane(terms, 2) + load<f32>(keyRow, 12));
    const place = f32x4.floor(f32x4.sub(f32x4.pmin(f32x4.sub(row, corner), last), reach));
    const x = i32(f32x4.extract_lane(place, 0));
    const y = i32(f32x4.extract_lane(place, 1));
    const bits = reinterpret<i32>(sum / f32x4.extract_lane(row, 3)) & 0x7fffffff;
    const point = i32x4.replace_lane(i32x4.replace_lane(row, 0, bits), 1, firstSource + source);
    if (pointSize === 1) {
      v128.store(i << 4, point, ROWS);
      store<usize>(i << 2, image + (usize(y * width + x) << 4), SOURCES);
    } else {
      drawSquare(x, y, point);
    }
  }
  if (pointSize === 1) for (let i = 0; i < visible; i++) contest(load<usize>(i << 2, SOURCES), v128.load(i << 4, ROWS));
}

function drawSquare(left: i32, top: i32, point: v128): void {
  const right = min(left + pointSize, width);
  for (let y = max(top, 0), bottom = min(top + pointSize, height); y < bottom; y++) {
    for (let x = max(left, 0); x < right; x++) contest(image + (usize(y * width + x) << 4), point);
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
