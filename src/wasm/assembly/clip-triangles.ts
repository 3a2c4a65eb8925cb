// Sutherland-Hodgman polygon clipping (1974) in homogeneous space, after trivial accept and reject by outcodes.
import {
  ahead,
  BLEND,
  CORNER_BYTES,
  cut,
  distance,
  loadCorner,
  OUTCODE,
  outcodeAt,
  PLANE_BITS,
  POSITION,
  screenRow,
} from './corner';
import { CLIP, ROWS, SOURCES, TASK, VIEW, WEIGHTS } from './memory';
import { setting } from './task';
import { classify } from './transform';
import { unpack } from './unpack';

/** Each of twelve planes can add one vertex to a triangle. */
const POLYGON_SIZE = 15;
/** The corners made while cutting one triangle, and two lists of their addresses. */
const CORNERS: usize = memory.data((3 + 12 * POLYGON_SIZE) * CORNER_BYTES, 16);
const POLYGONS: usize = memory.data(2 * 128, 256);
const CANDIDATES: usize = memory.data(4 * (TILE + 1), 16);

/** Lists, without a branch, the triangles that their outcodes do not reject. Gives the end of the list. */
/* @inline */ function listCandidates(count: i32): usize {
  let to = CANDIDATES;
  for (let i = 0, v = 0; i < count; i++, v += 3) {
    const a = outcodeAt(v);
    const b = outcodeAt(v + 1);
    const c = outcodeAt(v + 2);
    store<i32>(to, i);
    to += i32(((a & b & c) | ((a | b | c) & CLIP_OUT_NOT_FINITE)) === 0) << 2;
  }
  return to;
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

/**
 * The common case, without a list of vertices: one plane parts corner `odd` from the others. Gives the next row,
 * or −1 where a vertex lies on the plane or rounding took a cut past another.
 */
/* @inline */ function cutOnce(odd: i32, oddIsOut: i32, plane: i32, planes: i32, row: i32, source: i32): i32 {
  const a = CORNERS + odd * CORNER_BYTES;
  const b = CORNERS + select(0, odd + 1, odd === 2) * CORNER_BYTES;
  const c = 3 * (CORNERS + CORNER_BYTES) - a - b;
  const p = CORNERS + 3 * CORNER_BYTES;
  const q = CORNERS + 4 * CORNER_BYTES;
  const first = select(b, a, oddIsOut);
  const second = select(c, a, oddIsOut);
  const codes = cut(p, first, a + b - first, plane, planes) | cut(q, second, a + c - second, plane, planes);
  const clear = i32(distance(first, plane) > 0) & i32(distance(second, plane) > 0);
  if (!(clear & i32(codes === 0) & ahead(p) & ahead(q))) return -1;
  // The triangle a, p, q, or the quadrilateral b, c, q, p.
  const middle = select(c, p, oddIsOut);
  const apex = screenRow(v128.load(first, POSITION));
  const last = screenRow(v128.load(q, POSITION));
  const apexBlend = v128.load(first, BLEND);
  const lastBlend = v128.load(q, BLEND);
  writeTriangle(
    row,
    source,
    apex,
    screenRow(v128.load(middle, POSITION)),
    last,
    apexBlend,
    v128.load(middle, BLEND),
    lastBlend,
  );
  writeTriangle(
    row + 1,
    source,
    apex,
    last,
    screenRow(v128.load(p, POSITION)),
    apexBlend,
    lastBlend,
    v128.load(p, BLEND),
  );
  return row + 1 + oddIsOut;
}

/** Sutherland-Hodgman on the triangle from vertex `v` on, by only the planes that it crosses. Gives the next row. */
/* @inline */ function cutTriangle(input: usize, v: i32, planes: i32, row: i32, source: i32): i32 {
  let polygon = POLYGONS;
  let crossed = 0;
  loadCorner(CORNERS, input, v, f32x4(1, 0, 0, 0), planes);
  loadCorner(CORNERS + CORNER_BYTES, input, v + 1, f32x4(0, 1, 0, 0), planes);
  loadCorner(CORNERS + 2 * CORNER_BYTES, input, v + 2, f32x4(0, 0, 1, 0), planes);
  const some = outcodeAt(v) | outcodeAt(v + 1) | outcodeAt(v + 2);
  if ((some & PLANE_BITS) === some && popcnt(some) === 1) {
    const odd = i32(outcodeAt(v) === outcodeAt(v + 2)) + 2 * i32(outcodeAt(v) === outcodeAt(v + 1));
    const next = cutOnce(odd, i32(outcodeAt(v + odd) !== 0), ctz(some), planes, row, source);
    if (next >= 0) return next;
  }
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

/** Clips unpacked triangles, and gives the rows written. It stops early if its output fills up. */
export function cutTriangles(input: usize, count: i32, first: i32): i32 {
  const keep = setting(TASK_FACING);
  classify(input, 3 * count);
  const planes = load<i32>(VIEW + AT_FEATURES);
  let rows = 0;
  for (let next = CANDIDATES, end = listCandidates(count); next < end; next += 4) {
    const i = load<i32>(next);
    if (rows + POLYGON_SIZE >= OUTPUT_TRIANGLES) {
      store<i32>(TASK + TASK_FINISHED, i);
      break;
    }
    const v = 3 * i;
    const some = outcodeAt(v) | outcodeAt(v + 1) | outcodeAt(v + 2);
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
  return rows;
}

export function clipTriangles(input: usize, count: i32, first: i32): i32 {
  return cutTriangles(unpack(input), count, first);
}
