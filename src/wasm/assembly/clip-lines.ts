// Cohen-Sutherland line clipping in homogeneous space (Blinn and Newell, 1978).

import {
  ahead,
  BLEND,
  CORNER_BYTES,
  cut,
  distanceAt,
  loadCorner,
  mix,
  outcodeAt,
  PLANE_BITS,
  POSITION,
  screenRow,
  snapTo,
} from './corner';
import { isAhead, multiplyAdd } from './lanes';
import { CLIP, ROWS, SOURCES, VIEW, WEIGHTS } from './memory';
import { setting } from './task';
import { classify } from './transform';
import { unpack } from './unpack';

/** The two ends, and a corner for each of twelve planes. */
const CORNERS: usize = memory.data(14 * CORNER_BYTES, 16);
/** Lists of segments, each as its number and its row in 16 bits. */
const WHOLE: usize = memory.data(4 * (TILE + 1), 16);
const CROSSING: usize = memory.data(4 * (TILE + 1), 16);

/* @inline */ function writeSegment(row: i32, source: i32, a: v128, b: v128, weights: v128): void {
  v128.store(row << 5, screenRow(a), ROWS);
  v128.store(row << 5, screenRow(b), ROWS + 16);
  v128.store(row << 4, weights, WEIGHTS);
  store<i32>(row << 2, source, SOURCES);
}

/** With the second end outside, then the first: the weights of a cut at the inside end, and their slope from there. */
const CUT_WEIGHTS: usize = memory.data<f32>([1, 0, 1, 0, 0, 0, -1, 1, 0, 1, 0, 1, 1, -1, 0, 0], 16);

/**
 * The common case: the segment from vertex `v` on crosses just one of the six planes, so its cut is inside the rest.
 * Tells whether it was so.
 */
/* @inline */ function cutOnce(v: i32, row: i32, source: i32): i32 {
  const crossed = outcodeAt(v) | outcodeAt(v + 1);
  if (crossed > CLIP_OUT_Z_HIGH || popcnt(crossed) !== 1) return 0;
  const plane = ctz(crossed);
  const firstIsOut = i32(outcodeAt(v) !== 0);
  const inside = v + firstIsOut;
  const outside = v + 1 - firstIsOut;
  const near = distanceAt(inside, plane);
  const t = f32x4.splat(near / (near - distanceAt(outside, plane)));
  const position = snapTo(mix(CLIP + (inside << 4), CLIP + (outside << 4), t), plane);
  v128.store((row << 5) + (firstIsOut << 4), screenRow(v128.load(inside << 4, CLIP)), ROWS);
  v128.store((row << 5) + 16 - (firstIsOut << 4), screenRow(position), ROWS);
  const at = CUT_WEIGHTS + (firstIsOut << 5);
  v128.store(row << 4, multiplyAdd(t, v128.load(at, 16), v128.load(at)), WEIGHTS);
  store<i32>(row << 2, source, SOURCES);
  return i32x4.bitmask(isAhead(position)) >> 3;
}

/** Cuts the segment from vertex `v` on, and tells whether any of it is left. If not, its row's source is −1. */
/* @inline */ function cutSegment(input: usize, v: i32, planes: i32, row: i32, source: i32): i32 {
  let a = CORNERS;
  let b = CORNERS + CORNER_BYTES;
  loadCorner(a, input, v, f32x4(1, 0, 0, 0), planes);
  loadCorner(b, input, v + 1, f32x4(0, 1, 0, 0), planes);
  let aCode = outcodeAt(v) & PLANE_BITS;
  let bCode = outcodeAt(v + 1) & PLANE_BITS;
  for (let made = b + CORNER_BYTES; (aCode | bCode) !== 0 && (aCode & bCode) === 0; made += CORNER_BYTES) {
    const plane = ctz(aCode | bCode);
    const aOut = (aCode >> plane) & 1;
    const code = cut(made, select(b, a, aOut), select(a, b, aOut), plane, planes);
    a = select(made, a, aOut);
    b = select(b, made, aOut);
    aCode = select(code, aCode, aOut);
    bCode = select(bCode, code, aOut);
  }
  // Only the eye itself is inside every plane with w = 0. A segment that reaches it is seen as a point.
  a = select(a, b, ahead(a));
  b = select(b, a, ahead(b));
  const weights = f32x4.shuffle(v128.load(a, BLEND), v128.load(b, BLEND), 0, 1, 4, 5);
  const left = i32((aCode | bCode) === 0) & ahead(a);
  writeSegment(row, source | (left - 1), v128.load(a, POSITION), v128.load(b, POSITION), weights);
  return left;
}

/** Removes the rows whose source is −1, and gives the number left. */
function closeUp(rows: i32): i32 {
  let kept = 0;
  for (let row = 0; row < rows; row++) {
    const source = load<i32>(row << 2, SOURCES);
    v128.store(kept << 5, v128.load(row << 5, ROWS), ROWS);
    v128.store(kept << 5, v128.load(row << 5, ROWS + 16), ROWS + 16);
    v128.store(kept << 4, v128.load(row << 4, WEIGHTS), WEIGHTS);
    store<i32>(kept << 2, source, SOURCES);
    kept += i32(source !== -1);
  }
  return kept;
}

/** Gives the rows written. */
export function clipLines(input: usize, count: i32, first: i32): i32 {
  const step = setting(TASK_STEP);
  input = unpack(input);
  classify(input, setting(TASK_VERTICES));
  const planes = load<i32>(VIEW + AT_FEATURES);
  // Sorting the segments without a branch leaves two loops whose branches can be predicted.
  let rows = 0;
  let whole = WHOLE;
  let crossing = CROSSING;
  for (let i = 0, v = 0; i < count; i++, v += step) {
    const some = outcodeAt(v) | outcodeAt(v + 1);
    const kept = i32(((outcodeAt(v) & outcodeAt(v + 1)) | (some & CLIP_OUT_NOT_FINITE)) === 0);
    store<i32>(whole, i | (rows << 16));
    store<i32>(crossing, i | (rows << 16));
    whole += i32(some === 0) << 2;
    crossing += (kept - i32(some === 0)) << 2;
    rows += kept;
  }
  for (let at = WHOLE; at < whole; at += 4) {
    const i = i32(load<u16>(at));
    const v = i * step;
    writeSegment(load<u16>(at, 2), first + i, v128.load(v << 4, CLIP), v128.load(v << 4, CLIP + 16), f32x4(1, 0, 0, 1));
  }
  let allLeft = 1;
  for (let at = CROSSING; at < crossing; at += 4) {
    const i = i32(load<u16>(at));
    const row = i32(load<u16>(at, 2));
    if (!cutOnce(i * step, row, first + i)) allLeft &= cutSegment(input, i * step, planes, row, first + i);
  }
  return allLeft ? rows : closeUp(rows);
}
