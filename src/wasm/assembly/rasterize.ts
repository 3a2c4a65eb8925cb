// Turns the visible points into pixels' contents, four at a time. `image.ts` then draws them.
import { aim, isRadial } from './any-lens';
import { MARGIN } from './image';
import { constant, rowAt, storeRows } from './lanes';
import { ORIGIN, ROWS, SOURCES } from './memory';
import { projectRows } from './project';
import { setting } from './task';
import { unpack } from './unpack';

/** The first column or row that points cover, plus `margin`. */
/* @inline */ function cornerOf(at: v128, axis: usize, size: i32, reach: v128, margin: v128): v128 {
  // The far edge belongs to the last pixel.
  const centre = f32x4.pmin(f32x4.sub(at, constant(AT_LOW + axis)), f32x4.splat(f32(size) - 0.5));
  const first = i32x4.trunc_sat_f32x4_s(f32x4.floor(f32x4.sub(centre, reach)));
  return i32x4.add(i32x4.min_s(first, i32x4.splat(size - 1)), margin);
}

/** Leaves each visible point's key, source, depth and w in `ROWS`, and the number of its first pixel in `SOURCES`. */
export function rasterize(input: usize, count: i32, first: i32): i32 {
  input = unpack(input);
  const visible = projectRows(input, count, first);
  if (visible === 0) return 0;
  const base = input - 12 * first;
  const key: usize = setting(TASK_KEY_IS_DEPTH) ? AT_Z : AT_FAR;
  const width = setting(TASK_WIDTH);
  const height = setting(TASK_HEIGHT);
  const pointSize = setting(TASK_POINT_SIZE);
  const reach = f32x4.splat(0.5 * f32(pointSize - 1));
  const margin = i32x4.splat(pointSize === 1 ? 0 : MARGIN);
  const pitch = i32x4.add(i32x4.splat(width), margin);
  const firstSource = i32x4.splat(setting(TASK_FIRST_SOURCE));
  // The last step reads the vertices of four sources.
  v128.store(4 * visible, v128.load32_splat(SOURCES), SOURCES);

  for (let at: usize = 0; at < usize(4 * visible); at += 16) {
    const a = v128.load(base + 12 * load<usize>(at, SOURCES));
    const b = v128.load(base + 12 * load<usize>(at, SOURCES + 4));
    const c = v128.load(base + 12 * load<usize>(at, SOURCES + 8));
    const d = v128.load(base + 12 * load<usize>(at, SOURCES + 12));
    const ab = f32x4.shuffle(a, b, 0, 4, 1, 5);
    const cd = f32x4.shuffle(c, d, 0, 4, 1, 5);
    const zs = f32x4.shuffle(f32x4.shuffle(a, b, 2, 6, 3, 7), f32x4.shuffle(c, d, 2, 6, 3, 7), 0, 1, 4, 5);
    const px = f32x4.sub(f32x4.shuffle(ab, cd, 0, 1, 4, 5), v128.load32_splat(ORIGIN));
    const py = f32x4.sub(f32x4.shuffle(ab, cd, 2, 3, 6, 7), v128.load32_splat(ORIGIN + 4));
    const pz = f32x4.sub(zs, v128.load32_splat(ORIGIN + 8));

    const rows = ROWS + 4 * at;
    const xy01 = f32x4.shuffle(v128.load(rows), v128.load(rows, 16), 0, 4, 1, 5);
    const xy23 = f32x4.shuffle(v128.load(rows, 32), v128.load(rows, 48), 0, 4, 1, 5);
    const zw01 = f32x4.shuffle(v128.load(rows), v128.load(rows, 16), 2, 6, 3, 7);
    const zw23 = f32x4.shuffle(v128.load(rows, 32), v128.load(rows, 48), 2, 6, 3, 7);
    const w = f32x4.shuffle(zw01, zw23, 2, 3, 6, 7);
    let keys = f32x4.div(rowAt(key, px, py, pz), w);
    if (isRadial()) {
      const terms: usize = AT_RADIAL + (key === AT_Z ? 0 : 8);
      keys = f32x4.add(
        constant(terms),
        f32x4.div(constant(terms + 4), aim(rowAt(AT_X, px, py, pz), rowAt(AT_Y, px, py, pz), w)),
      );
    }
    keys = f32x4.abs(keys);
    storeRows(rows, keys, i32x4.add(v128.load(at, SOURCES), firstSource), f32x4.shuffle(zw01, zw23, 0, 1, 4, 5), w);
    const x = cornerOf(f32x4.shuffle(xy01, xy23, 0, 1, 4, 5), 0, width, reach, margin);
    const y = cornerOf(f32x4.shuffle(xy01, xy23, 2, 3, 6, 7), 4, height, reach, margin);
    v128.store(at, i32x4.add(i32x4.mul(y, pitch), x), SOURCES);
  }
  return visible;
}
