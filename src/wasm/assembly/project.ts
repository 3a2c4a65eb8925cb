// Stream compaction by left-packing: a comparison's mask picks, from a table, the lanes to keep.

import { hold, inDepth, moveRow, rowAt, SET_LANES, storeRows, toViewport, xOf, yOf, zOf } from './lanes';
import { ANY, lensKind } from './lens';
import { ORIGIN, ROWS, SOURCES, VIEW } from './memory';
import { bendRows } from './project-lens';
import { keepInRegion, regionAt } from './region';
import { unpack } from './unpack';

/* @inline */ function between(at: v128, w: v128, window: usize, axis: usize): v128 {
  if (window === 0) return f32x4.le(f32x4.abs(at), w);
  const least = f32x4.mul(v128.load32_splat(window + axis), w);
  return v128.and(f32x4.le(least, at), f32x4.le(at, f32x4.mul(v128.load32_splat(window + axis, 8), w)));
}

/* @inline */ function inSides(x: v128, y: v128, w: v128, window: usize): v128 {
  return v128.and(between(x, w, window, 0), between(y, w, window, 4));
}

/* @inline */ function storeMapped(to: usize, x: v128, y: v128, z: v128, w: v128): void {
  const inverse = f32x4.div(f32x4.splat(1), w);
  storeRows(
    to,
    hold(toViewport(f32x4.mul(x, inverse), 0), 0),
    hold(toViewport(f32x4.mul(y, inverse), 4), 4),
    hold(toViewport(f32x4.mul(z, inverse), 8), 8),
    w,
  );
}

/**
 * Lists in `SOURCES` the vertices inside the four sides, or with `everyPlane` inside all planes. A `window` is
 * the address of closer sides.
 * It has no branch: each step stores four, and keeps those inside.
 */
/* @inline */ function listInside(input: usize, count: i32, first: i32, everyPlane: bool, window: usize = 0): i32 {
  const zero = f32x4.splat(0);
  const planesEnd = AT_PLANES + 16 * load<i32>(VIEW + AT_FEATURES);
  let to = SOURCES;
  for (let source = first, end = input + 12 * count; input < end; source += 4, input += 48) {
    const a = v128.load(input);
    const b = v128.load(input, 16);
    const c = v128.load(input, 32);
    const x = xOf(a, b, c);
    const y = yOf(a, b, c);
    const z = zOf(a, b, c);
    const w = rowAt(AT_W, x, y, z);
    let inside = inSides(rowAt(AT_X, x, y, z), rowAt(AT_Y, x, y, z), w, window);
    if (everyPlane) {
      inside = v128.and(inside, inDepth(rowAt(AT_Z, x, y, z), rowAt(AT_FAR, x, y, z), w));
      for (let at = AT_PLANES; at < planesEnd; at += 16) inside = v128.and(inside, f32x4.le(zero, rowAt(at, x, y, z)));
    }
    const mask = i32x4.bitmask(inside);
    v128.store(to, i32x4.add(i32x4.splat(source), v128.load(SET_LANES + (mask << 4))));
    to += popcnt(mask) << 2;
  }
  // The last step may have read past the tile.
  while (to > SOURCES && load<i32>(to - 4) - first >= count) to -= 4;
  if (to > SOURCES) v128.store(to, v128.load32_splat(to - 4));
  return i32(to - SOURCES) >> 2;
}

/**
 * Divides and maps the listed vertices alone. Vertex i is at `base` + 12i, in wrapping arithmetic.
 * Tells whether all lie between the near and far planes; one that does not gets the source −1.
 */
function writeListed(base: usize, count: i32): bool {
  let allInside = true;
  for (let at: usize = 0; at < usize(4 * count); at += 16) {
    const a = v128.load(base + 12 * load<usize>(at, SOURCES));
    const b = v128.load(base + 12 * load<usize>(at, SOURCES + 4));
    const c = v128.load(base + 12 * load<usize>(at, SOURCES + 8));
    const d = v128.load(base + 12 * load<usize>(at, SOURCES + 12));
    const ab = f32x4.shuffle(a, b, 0, 4, 1, 5);
    const cd = f32x4.shuffle(c, d, 0, 4, 1, 5);
    const x = f32x4.sub(f32x4.shuffle(ab, cd, 0, 1, 4, 5), v128.load32_splat(ORIGIN));
    const y = f32x4.sub(f32x4.shuffle(ab, cd, 2, 3, 6, 7), v128.load32_splat(ORIGIN + 4));
    const zs = f32x4.shuffle(f32x4.shuffle(a, b, 2, 6, 3, 7), f32x4.shuffle(c, d, 2, 6, 3, 7), 0, 1, 4, 5);
    const z = f32x4.sub(zs, v128.load32_splat(ORIGIN + 8));
    const w = rowAt(AT_W, x, y, z);
    const depth = rowAt(AT_Z, x, y, z);
    const inside = inDepth(depth, rowAt(AT_FAR, x, y, z), w);
    if (i32x4.bitmask(inside) !== 15) {
      v128.store(at, v128.or(v128.load(at, SOURCES), v128.not(inside)), SOURCES);
      allInside = false;
    }
    storeMapped(ROWS + 4 * at, rowAt(AT_X, x, y, z), rowAt(AT_Y, x, y, z), depth, w);
  }
  return allInside;
}

/** Divides and maps every vertex, with no list. Tells whether all are visible; one that is not gets the source −1. */
function writeAll(input: usize, count: i32, first: i32): bool {
  const four = i32x4.splat(4);
  let sources = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  let allInside = i32x4.splat(-1);
  for (let at: usize = 0; at < usize(4 * count); at += 16, input += 48) {
    const a = v128.load(input);
    const b = v128.load(input, 16);
    const c = v128.load(input, 32);
    const x = xOf(a, b, c);
    const y = yOf(a, b, c);
    const z = zOf(a, b, c);
    const w = rowAt(AT_W, x, y, z);
    const across = rowAt(AT_X, x, y, z);
    const up = rowAt(AT_Y, x, y, z);
    const depth = rowAt(AT_Z, x, y, z);
    const inside = v128.and(inSides(across, up, w, 0), inDepth(depth, rowAt(AT_FAR, x, y, z), w));
    allInside = v128.and(allInside, inside);
    v128.store(at, v128.or(sources, v128.not(inside)), SOURCES);
    sources = i32x4.add(sources, four);
    storeMapped(ROWS + 4 * at, across, up, depth, w);
  }
  return i32x4.all_true(allInside);
}

/** Removes the rows whose source is −1, and gives the number left. */
function closeUp(rows: i32): i32 {
  let kept = 0;
  for (let row = 0; row < rows; row++) {
    const visible = load<i32>(row << 2, SOURCES) !== -1;
    moveRow(row, kept);
    kept += i32(visible);
  }
  return kept;
}

/**
 * The near and far planes mostly reject little, so they are tested only on what the sides leave. Where that wastes work,
 * the next tiles test every plane at once. The result is the same.
 */
let thoroughTiles = 0;

/** Where most of a tile was visible, the next is mapped whole, which spares the list. The result is again the same. */
let crowded = false;

function projectListed(input: usize, count: i32, first: i32, planes: bool): i32 {
  const everyPlane = thoroughTiles > 0 || planes;
  thoroughTiles = max(thoroughTiles - 1, 0);
  const listed = everyPlane ? listInside(input, count, first, true) : listInside(input, count, first, false);
  if (writeListed(input - 12 * first, listed)) return listed;
  const visible = closeUp(listed);
  if (listed - visible > count >> 4) thoroughTiles = 32;
  return visible;
}

/** Writes the visible vertices of an open tile to `ROWS` and `SOURCES`, and gives their number. */
export function projectRows(input: usize, count: i32, first: i32): i32 {
  const kind = lensKind();
  const region = regionAt();
  if (kind !== NO_LENS) {
    const rows = bendRows(input, count, first, kind);
    return region === 0 || kind === ANY ? rows : keepInRegion(region, rows);
  }
  const planes = load<i32>(VIEW + AT_FEATURES) > 0;
  let rows: i32;
  if (crowded && !planes) rows = writeAll(input, count, first) ? count : closeUp(count);
  else if (region === 0) rows = projectListed(input, count, first, planes);
  else {
    rows = listInside(input, count, first, true, region + 16 * REGION_WINDOW);
    writeListed(input - 12 * first, rows);
  }
  if (region !== 0) rows = keepInRegion(region, rows);
  crowded = rows > count - (count >> 3);
  return rows;
}

export function project(input: usize, count: i32, first: i32): i32 {
  return projectRows(unpack(input), count, first);
}
