import { BLEND, CORNER_BYTES, cut, distance, loadCorner, OUTCODE, PLANE_BITS, POSITION, wOf } from './corner';
import { clamp, isAhead, multiplyAdd, openTile } from './lanes';
import { CLIP, OUTCODES, ROWS, SOURCES, VIEW, WEIGHTS } from './memory';
import { FOR_CLIPPING, transformRows } from './transform';

/** Each of twelve planes can add one vertex to a triangle. */
const POLYGON_SIZE = 15;
/** The corners made while cutting one primitive, and two lists of their addresses. */
const CORNERS: usize = memory.data((3 + 12 * POLYGON_SIZE) * CORNER_BYTES, 16);
const POLYGONS: usize = memory.data(2 * 128, 256);

/** How many primitives the last call finished: fewer than it was given, if its output filled up. */
export let finished = 0;

/* @inline */ function screenRow(position: v128): v128 {
  const row = multiplyAdd(f32x4.div(position, wOf(position)), v128.load(VIEW + AT_SCALE), v128.load(VIEW + AT_OFFSET));
  return f32x4.shuffle(clamp(row, v128.load(VIEW + AT_LOW), v128.load(VIEW + AT_HIGH)), position, 0, 1, 2, 7);
}

/* @inline */ function outcodeAt(vertex: i32): i32 {
  return load<u16>(vertex << 1, OUTCODES);
}

/* @inline */ function ahead(corner: usize): i32 {
  return i32x4.bitmask(isAhead(v128.load(corner, POSITION))) >> 3;
}

/* @inline */ function writeSegment(row: i32, source: i32, a: v128, b: v128, weights: v128): void {
  v128.store(row << 5, screenRow(a), ROWS);
  v128.store(row << 5, screenRow(b), ROWS + 16);
  v128.store(row << 4, weights, WEIGHTS);
  store<i32>(row << 2, source, SOURCES);
}

/** Cuts the segment from vertex `v` on, and gives the rows written: one or none. */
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
  writeSegment(row, source, v128.load(a, POSITION), v128.load(b, POSITION), weights);
  return i32((aCode | bCode) === 0) & ahead(a);
}

/** Gives the rows written. `step` is 2 for a list and 1 for a strip. */
export function clipLines(input: usize, count: i32, grid: bool, first: i32, step: i32): i32 {
  const vertices = (count - 1) * step + 2;
  input = openTile(input, vertices, grid);
  transformRows(input, vertices, FOR_CLIPPING);
  const planes = load<i32>(VIEW + AT_FEATURES);
  let rows = 0;
  for (let i = 0, v = 0; i < count; i++, v += step) {
    const some = outcodeAt(v) | outcodeAt(v + 1);
    if (some === 0) {
      writeSegment(rows++, first + i, v128.load(v << 4, CLIP), v128.load(v << 4, CLIP + 16), f32x4(1, 0, 0, 1));
    } else if (((outcodeAt(v) & outcodeAt(v + 1)) | (some & 128)) === 0) {
      rows += cutSegment(input, v, planes, rows, first + i);
    }
  }
  finished = count;
  return rows;
}

/* @inline */ function writeTriangle(
  row: i32,
  source: i32,
  a: v128,
  b: v128,
  c: v128,
  wa: v128,
  wb: v128,
  wc: v128,
): void {
  v128.store(48 * row, a, ROWS);
  v128.store(48 * row, b, ROWS + 16);
  v128.store(48 * row, c, ROWS + 32);
  v128.store(36 * row, wa, WEIGHTS);
  v128.store(36 * row, wb, WEIGHTS + 12);
  v128.store(36 * row, wc, WEIGHTS + 24);
  store<i32>(row << 2, source, SOURCES);
}

/** Sutherland-Hodgman on the triangle from vertex `v` on, by only the planes that it crosses. Gives the next row. */
/* @inline */ function cutTriangle(input: usize, v: i32, planes: i32, row: i32, source: i32): i32 {
  let polygon = POLYGONS;
  let crossed = 0;
  loadCorner(CORNERS, input, v, f32x4(1, 0, 0, 0), planes);
  loadCorner(CORNERS + CORNER_BYTES, input, v + 1, f32x4(0, 1, 0, 0), planes);
  loadCorner(CORNERS + 2 * CORNER_BYTES, input, v + 2, f32x4(0, 0, 1, 0), planes);
  for (let i = 0; i < 3; i++) {
    const code = outcodeAt(v + i) & PLANE_BITS;
    store<usize>(polygon + (i << 2), CORNERS + i * CORNER_BYTES);
    store<i32>(CORNERS + i * CORNER_BYTES, code, OUTCODE);
    crossed |= code;
  }
  let end = polygon + 12;
  let made = CORNERS + 3 * CORNER_BYTES;

  while (crossed !== 0 && end > polygon) {
    const plane = ctz(crossed);
    const next = polygon ^ 128;
    let to = next;
    crossed = 0;
    let a = load<usize>(end - 4);
    // Rounding can dent a sliver, which then crosses a plane more than twice: hence the test of `to`.
    for (let at = polygon; at < end && to < next + 4 * POLYGON_SIZE; at += 4) {
      const b = load<usize>(at);
      const code = load<i32>(b, OUTCODE);
      const out = (code >> plane) & 1;
      if (((load<i32>(a, OUTCODE) >> plane) & 1) !== out) {
        const inside = select(a, b, out);
        if (distance(inside, plane) > 0) {
          crossed |= cut(made, inside, select(b, a, out), plane, planes);
          store<usize>(to, made);
          to += 4;
          made += CORNER_BYTES;
        }
      }
      store<usize>(to, b);
      to += (out ^ 1) << 2;
      crossed |= code & (out - 1);
      a = b;
    }
    polygon = next;
    end = to;
  }

  // A fan over the corners that are ahead of the eye.
  let seen = 0;
  let apex = f32x4.splat(0);
  let apexBlend = apex;
  let last = apex;
  let lastBlend = apex;
  for (let at = polygon; at < end; at += 4) {
    const corner = load<usize>(at);
    if (!ahead(corner)) continue;
    const screen = screenRow(v128.load(corner, POSITION));
    const blend = v128.load(corner, BLEND);
    if (seen === 0) {
      apex = screen;
      apexBlend = blend;
    }
    if (seen++ >= 2) writeTriangle(row++, source, apex, last, screen, apexBlend, lastBlend, blend);
    last = screen;
    lastBlend = blend;
  }
  return row;
}

/** The determinant of x, y and w: positive when counter-clockwise as seen, also across the eye's plane. */
/* @inline */ function facing(at: usize): f64 {
  const x = f64(load<f32>(at));
  const y = f64(load<f32>(at, 4));
  const w = f64(load<f32>(at, 12));
  const bx = load<f32>(at, 16) - x;
  const by = load<f32>(at, 20) - y;
  const bw = load<f32>(at, 28) - w;
  const cx = load<f32>(at, 32) - x;
  const cy = load<f32>(at, 36) - y;
  const cw = load<f32>(at, 44) - w;
  return x * (by * cw - bw * cy) + y * (bw * cx - bx * cw) + w * (bx * cy - by * cx);
}

/** Gives the rows written. `keep` is 1 for front faces, −1 for back faces and 0 for both. */
export function clipTriangles(input: usize, count: i32, grid: bool, first: i32, keep: i32): i32 {
  input = openTile(input, 3 * count, grid);
  transformRows(input, 3 * count, FOR_CLIPPING);
  const planes = load<i32>(VIEW + AT_FEATURES);
  let rows = 0;
  let i = 0;
  for (let v = 0; i < count && rows + POLYGON_SIZE < OUTPUT_TRIANGLES; i++, v += 3) {
    const some = outcodeAt(v) | outcodeAt(v + 1) | outcodeAt(v + 2);
    if (((outcodeAt(v) & outcodeAt(v + 1) & outcodeAt(v + 2)) | (some & 128)) !== 0) continue;
    const at = CLIP + (v << 4);
    if (keep !== 0 && keep * facing(at) <= 0) continue;
    if (some !== 0) {
      rows = cutTriangle(input, v, planes, rows, first + i);
      continue;
    }
    const a = screenRow(v128.load(at));
    const b = screenRow(v128.load(at, 16));
    const c = screenRow(v128.load(at, 32));
    writeTriangle(rows++, first + i, a, b, c, f32x4(1, 0, 0, 0), f32x4(0, 1, 0, 0), f32x4(0, 0, 1, 0));
  }
  finished = i;
  return rows;
}
