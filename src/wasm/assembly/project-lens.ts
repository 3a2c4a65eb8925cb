// Under a lens, a vertex's arithmetic is one long chain. In short loops, several steps of each run at once.

import { clamp, constant, inDepth, multiplyAdd, rowAt, SET_LANES, storeRows, xOf, yOf, zOf } from './lanes';
import { ANY, fromLens, lensFactor, POLYNOMIAL, toLens } from './lens';
import { OUTCODES, ROWS, SOURCES, VIEW } from './memory';
import { anyRows } from './transform';

/**
 * Fills each 64 bytes of `ROWS` with the u, the v, the depth and the w of four vertices, where (u, v) is on the
 * plane z = 1. A vertex outside any plane but the sides gets NaN for its u.
 */
function divideAll(input: usize, end: usize): void {
  const zero = f32x4.splat(0);
  const planesEnd = AT_PLANES + 16 * load<i32>(VIEW + AT_FEATURES);
  for (let to = ROWS; to < end; to += 64, input += 48) {
    const a = v128.load(input);
    const b = v128.load(input, 16);
    const c = v128.load(input, 32);
    const x = xOf(a, b, c);
    const y = yOf(a, b, c);
    const z = zOf(a, b, c);
    const w = rowAt(AT_W, x, y, z);
    const inverse = f32x4.div(f32x4.splat(1), w);
    const depth = rowAt(AT_Z, x, y, z);
    let inside = inDepth(depth, rowAt(AT_FAR, x, y, z), w);
    for (let at = AT_PLANES; at < planesEnd; at += 16) inside = v128.and(inside, f32x4.le(zero, rowAt(at, x, y, z)));
    v128.store(to, v128.or(toLens(f32x4.mul(rowAt(AT_X, x, y, z), inverse), 0), v128.not(inside)));
    v128.store(to, toLens(f32x4.mul(rowAt(AT_Y, x, y, z), inverse), 4), 16);
    v128.store(to, f32x4.mul(depth, inverse), 32);
    v128.store(to, w, 48);
  }
}

/** Distorts what `divideAll` left into a row of NDC and w for each vertex, and lists the visible in `SOURCES`. */
/* @inline */ function bendAll(count: i32, first: i32, kind: i32): i32 {
  const one = f32x4.splat(1);
  let to = SOURCES;
  for (let source = first, end = ROWS + 16 * count, at = ROWS; at < end; source += 4, at += 64) {
    const u = v128.load(at);
    const v = v128.load(at, 16);
    const r2 = multiplyAdd(u, u, f32x4.mul(v, v));
    const factor = lensFactor(u, v, r2, kind);
    const x = fromLens(u, factor, r2, 0);
    const y = fromLens(v, factor, r2, 4);
    const inside = v128.and(f32x4.le(f32x4.abs(x), one), f32x4.le(f32x4.abs(y), one));
    const mask = i32x4.bitmask(v128.and(inside, f32x4.le(r2, constant(AT_TANGENTIAL + 8))));
    v128.store(to, i32x4.add(i32x4.splat(source), v128.load(SET_LANES + (mask << 4))));
    to += popcnt(mask) << 2;
    storeRows(at, x, y, v128.load(at, 32), v128.load(at, 48));
  }
  // The last step may have read past the tile.
  while (to > SOURCES && load<i32>(to - 4) - first >= count) to -= 4;
  return i32(to - SOURCES) >> 2;
}

/** Closes up the listed rows, and maps them alone. Vertex i's is at `base` + 16i, in wrapping arithmetic. */
function moveListed(base: usize, count: i32): void {
  // The fourth lane is w, which passes unchanged.
  const scale = f32x4.replace_lane(v128.load(VIEW + AT_SCALE), 3, 1);
  const offset = f32x4.replace_lane(v128.load(VIEW + AT_OFFSET), 3, 0);
  const low = f32x4.replace_lane(v128.load(VIEW + AT_LOW), 3, 0);
  const high = f32x4.replace_lane(v128.load(VIEW + AT_HIGH), 3, Infinity);
  for (let at: usize = 0; at < usize(4 * count); at += 4) {
    const row = v128.load(base + 16 * load<usize>(at, SOURCES));
    v128.store(4 * at, clamp(multiplyAdd(row, scale, offset), low, high), ROWS);
  }
}

/** The rarer lenses take `transform`'s way, and then keep the visible rows. */
function keepVisible(input: usize, count: i32, first: i32): i32 {
  anyRows(input, count, false);
  let kept = 0;
  for (let i = 0; i < count; i++) {
    v128.store(kept << 4, v128.load(i << 4, ROWS), ROWS);
    store<i32>(kept << 2, first + i, SOURCES);
    kept += i32(load<u16>(i << 1, OUTCODES) === 0);
  }
  return kept;
}

/** `projectRows` under a lens of this `kind`. */
export function bendRows(input: usize, count: i32, first: i32, kind: i32): i32 {
  if (kind === ANY) return keepVisible(input, count, first);
  divideAll(input, ROWS + 16 * count);
  const visible = kind === POLYNOMIAL ? bendAll(count, first, POLYNOMIAL) : bendAll(count, first, kind);
  moveListed(ROWS - 16 * first, visible);
  return visible;
}
