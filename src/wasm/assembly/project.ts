import { hold, isAhead, openTile, rowAt, storeRows, toViewport, xOf, yOf, zOf } from './lanes';
import { hasLens } from './lens';
import { ORIGIN, OUTCODES, ROWS, SOURCES, VIEW } from './memory';
import { DIVIDED, transformRows } from './transform';

/** For each four-bit mask, the numbers of its set lanes, packed to the front. */
const SET_LANES: usize = memory.data(16 * 16, 16);
for (let mask = 0; mask < 16; mask++) {
  for (let lane = 0, to = SET_LANES + 16 * mask; lane < 4; lane++) {
    store<i32>(to, lane);
    to += ((mask >> lane) & 1) << 2;
  }
}

/** Lists the visible vertices in `SOURCES` without a branch: each step stores four, and keeps the visible. */
function listVisible(input: usize, count: i32, first: i32): i32 {
  const zero = f32x4.splat(0);
  const planesEnd = AT_PLANES + 16 * load<i32>(VIEW + AT_FEATURES);
  let to = SOURCES;
  for (let source = first, end = first + count; source < end; source += 4, input += 48) {
    const a = v128.load(input);
    const b = v128.load(input, 16);
    const c = v128.load(input, 32);
    const x = xOf(a, b, c);
    const y = yOf(a, b, c);
    const z = zOf(a, b, c);
    const w = rowAt(AT_W, x, y, z);
    let visible = v128.and(isAhead(w), f32x4.le(f32x4.abs(rowAt(AT_X, x, y, z)), w));
    visible = v128.and(visible, f32x4.le(f32x4.abs(rowAt(AT_Y, x, y, z)), w));
    visible = v128.and(visible, v128.and(f32x4.le(zero, rowAt(AT_Z, x, y, z)), f32x4.le(zero, rowAt(AT_FAR, x, y, z))));
    for (let at = AT_PLANES; at < planesEnd; at += 16) visible = v128.and(visible, f32x4.le(zero, rowAt(at, x, y, z)));
    const mask = i32x4.bitmask(visible);
    v128.store(to, i32x4.add(i32x4.splat(source), v128.load(SET_LANES + (mask << 4))));
    to += popcnt(mask) << 2;
  }
  // The last step may have read past the tile.
  while (to > SOURCES && load<i32>(to - 4) >= first + count) to -= 4;
  v128.store(to, i32x4.splat(first));
  return i32(to - SOURCES) >> 2;
}

/** Divides and maps the listed vertices alone. Vertex i is at `base` + 12i, in wrapping arithmetic. */
function writeListed(base: usize, count: i32): void {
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
    const inverse = f32x4.div(f32x4.splat(1), w);
    storeRows(
      ROWS + 4 * at,
      hold(toViewport(f32x4.mul(rowAt(AT_X, x, y, z), inverse), 0), 0),
      hold(toViewport(f32x4.mul(rowAt(AT_Y, x, y, z), inverse), 4), 4),
      hold(toViewport(f32x4.mul(rowAt(AT_Z, x, y, z), inverse), 8), 8),
      w,
    );
  }
}

/** Under a lens, the side tests need the whole row. Every row is then made, and the visible ones closed up. */
function compactRows(count: i32, first: i32): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    v128.store(kept << 4, v128.load(i << 4, ROWS), ROWS);
    store<i32>(kept << 2, first + i, SOURCES);
    kept += i32(load<u16>(i << 1, OUTCODES) === 0);
  }
  return kept;
}

/** Writes the visible vertices of an open tile to `ROWS` and `SOURCES`, and gives their number. */
export function projectRows(input: usize, count: i32, first: i32): i32 {
  if (hasLens()) {
    transformRows(input, count, DIVIDED);
    return compactRows(count, first);
  }
  const visible = listVisible(input, count, first);
  writeListed(input - 12 * first, visible);
  return visible;
}

export function project(input: usize, count: i32, grid: bool, first: i32): i32 {
  return projectRows(openTile(input, count, grid), count, first);
}
