// Sorts instances by a sphere in the 1-norm around each copy of the box: surely out, surely in, or for float64 to judge.
import { lane, multiplyAdd } from './lanes';
import { SOURCES, TASK } from './memory';
import { setting } from './task';
import { narrow } from './unpack';

// The input starts with these vectors. Then come the planes, four to a group: their a, their b, their c and their d.
const CENTRE = 0;
const REACH = 16;
/** The anchor, and 1. */
const ANCHOR = 32;
const GROUPS = 64;

/** A share of a translation that covers the roundings on the way to a distance. */
const MARGIN: f32 = 1.0 / 524288.0;

/* @inline */ function distances(group: usize, x: v128, y: v128, z: v128): v128 {
  const rest = multiplyAdd(v128.load(group, 32), z, v128.load(group, 48));
  return multiplyAdd(v128.load(group), x, multiplyAdd(v128.load(group, 16), y, rest));
}

/* @inline */ function column(matrix: usize, i: usize, wide: bool): v128 {
  return wide ? narrow(v128.load(matrix + 32 * i), v128.load(matrix + 32 * i + 16)) : v128.load(matrix + 16 * i);
}

/* @inline */ function sort(input: usize, count: i32, wide: bool): i32 {
  const groupsEnd = input + GROUPS + 64 * setting(TASK_STEP);
  let to = SOURCES;
  for (let i = 0, matrix = input + setting(TASK_SKIP); i < count; i++, matrix += wide ? 128 : 64) {
    const a = column(matrix, 0, wide);
    const b = column(matrix, 1, wide);
    const c = column(matrix, 2, wide);
    const moved = wide
      ? narrow(
          f64x2.sub(v128.load(matrix, 96), v128.load(TASK + SLOT_ORIGIN)),
          f64x2.sub(v128.load(matrix, 112), f64x2.replace_lane(v128.load(TASK + SLOT_ORIGIN + 16), 1, 1)),
        )
      : f32x4.sub(v128.load(matrix, 48), v128.load(input, ANCHOR));
    let centre = multiplyAdd(c, v128.load32_splat(input, CENTRE + 8), moved);
    centre = multiplyAdd(
      a,
      v128.load32_splat(input, CENTRE),
      multiplyAdd(b, v128.load32_splat(input, CENTRE + 4), centre),
    );
    let reach = multiplyAdd(
      f32x4.abs(a),
      v128.load32_splat(input, REACH),
      f32x4.mul(f32x4.abs(moved), f32x4.splat(MARGIN)),
    );
    reach = multiplyAdd(f32x4.abs(b), v128.load32_splat(input, REACH + 4), reach);
    reach = multiplyAdd(f32x4.abs(c), v128.load32_splat(input, REACH + 8), reach);
    const radius = f32x4.add(f32x4.add(lane(reach, 0), lane(reach, 1)), lane(reach, 2));

    const x = lane(centre, 0);
    const y = lane(centre, 1);
    const z = lane(centre, 2);
    let least = f32x4.pmin(distances(input + GROUPS, x, y, z), distances(input + GROUPS + 64, x, y, z));
    for (let group = input + GROUPS + 128; group < groupsEnd; group += 64)
      least = f32x4.pmin(least, distances(group, x, y, z));
    // A number that is not finite spoils the radius, so neither test passes. Nor is a last row trusted that is not exact.
    const affine = i32(i32x4.extract_lane(v128.or(v128.or(a, b), v128.or(c, moved)), 3) << 1 === 0);
    const outside = i32(v128.any_true(f32x4.lt(least, f32x4.neg(radius)))) & affine;
    const inside = i32(i32x4.all_true(f32x4.gt(least, radius))) & affine;
    store<i32>(to, (i << 1) | inside);
    to += (outside ^ 1) << 2;
  }
  return i32(to - SOURCES) >> 2;
}

/** Lists in `SOURCES` twice the number of each instance that is not surely out, plus 1 if it is surely in. */
export function cull(input: usize, count: i32, _first: i32): i32 {
  return setting(TASK_FORMAT) === FORMAT_WIDE ? sort(input, count, true) : sort(input, count, false);
}
