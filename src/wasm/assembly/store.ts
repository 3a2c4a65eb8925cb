// The steps of an upload: the box of each block, and then packed float32 or grid integers.
import { INPUT, OUTCODES, ROWS, TASK } from './memory';
import { setting } from './task';
import { narrow, unpack } from './unpack';

/** All bits set in each lane that is not finite. */
/* @inline */ function broken(floats: v128): v128 {
  return f32x4.ne(f32x4.sub(floats, floats), f32x4.splat(0));
}

/* @inline */ function storeBox(box: usize, lowXY: v128, lowZ: v128, highXY: v128, highZ: v128): void {
  v128.store(box, lowXY);
  v128.store64_lane(box, lowZ, 0, 16);
  v128.store(box, highXY, 24);
  v128.store64_lane(box, highZ, 0, 40);
}

/** A box over the vertices that are finite in float32. Tells whether any of those is not exact in it. */
function measureWide(input: usize, end: usize, stride: usize, box: usize): bool {
  let lowXY = f64x2.splat(Infinity);
  let highXY = f64x2.splat(-Infinity);
  let lowZ = lowXY;
  let highZ = highXY;
  let inexact = i32x4.splat(0);
  for (; input < end; input += stride) {
    const xy = v128.load(input);
    const z = v128.load64_zero(input, 16);
    const a = f32x4.demote_f64x2_zero(xy);
    const b = f32x4.demote_f64x2_zero(z);
    if (v128.any_true(broken(i64x2.shuffle(a, b, 0, 2)))) continue;
    lowXY = f64x2.pmin(lowXY, xy);
    highXY = f64x2.pmax(highXY, xy);
    lowZ = f64x2.pmin(lowZ, z);
    highZ = f64x2.pmax(highZ, z);
    inexact = v128.or(
      inexact,
      v128.or(f64x2.ne(f64x2.promote_low_f32x4(a), xy), f64x2.ne(f64x2.promote_low_f32x4(b), z)),
    );
  }
  storeBox(box, lowXY, lowZ, highXY, highZ);
  return v128.any_true(inexact);
}

/** The fourth lane belongs to the next vertex. Unless it is `careful`, it gives up if a float is not finite. */
/* @inline */ function measureNarrow(input: usize, end: usize, stride: usize, box: usize, careful: bool): bool {
  let low = f32x4.splat(Infinity);
  let high = f32x4.splat(-Infinity);
  let residue = f32x4.splat(0);
  for (; input < end; input += stride) {
    const vertex = v128.load(input);
    if (!careful) residue = v128.or(residue, f32x4.sub(vertex, vertex));
    else if (i32x4.bitmask(broken(vertex)) & 7) continue;
    low = f32x4.pmin(low, vertex);
    high = f32x4.pmax(high, vertex);
  }
  const lowZ = f64x2.promote_low_f32x4(f32x4.shuffle(low, low, 2, 2, 2, 2));
  const highZ = f64x2.promote_low_f32x4(f32x4.shuffle(high, high, 2, 2, 2, 2));
  storeBox(box, f64x2.promote_low_f32x4(low), lowZ, f64x2.promote_low_f32x4(high), highZ);
  return (i32x4.bitmask(broken(residue)) & 7) === 0;
}

/** Writes a box for each block to `ROWS`, and to `OUTCODES` a byte that tells whether it needs float64. */
export function measure(input: usize, count: i32, _first: i32): i32 {
  const stride: usize = setting(TASK_STRIDE);
  const blocks = (count + BLOCK - 1) / BLOCK;
  for (let block = 0; block < blocks; block++) {
    const start = input + block * BLOCK * stride;
    const end = input + min((block + 1) * BLOCK + 1, setting(TASK_VERTICES)) * stride;
    const box = ROWS + 48 * block;
    let inexact = false;
    if (setting(TASK_FORMAT) === FORMAT_WIDE) inexact = measureWide(start, end, stride, box);
    else if (!measureNarrow(start, end, stride, box, false)) measureNarrow(start, end, stride, box, true);
    store<u8>(OUTCODES + block, u8(inexact));
  }
  return blocks;
}

/** Leaves packed float32 in `INPUT`. */
export function pack(input: usize, _count: i32, _first: i32): i32 {
  const count = setting(TASK_VERTICES);
  if (unpack(input) !== INPUT) {
    for (let at: usize = 0; at < usize(12 * count); at += 16) v128.store(at, v128.load(input + at), INPUT);
  }
  return count;
}

/** Two axes as integers, in the low word of each half: adding 1.5 × 2⁵² leaves them there. */
/* @inline */ function onGrid(value: v128, axis: usize): v128 {
  const offset = f64x2.sub(value, v128.load(TASK + SLOT_ORIGIN + 8 * axis));
  const steps = f64x2.add(f64x2.mul(offset, v128.load(TASK + SLOT_SCALE + 8 * axis)), f64x2.splat(0.5));
  return f64x2.add(f64x2.floor(steps), f64x2.splat(6755399441055744));
}

/** Leaves float64 vertices in `INPUT` as the integers of a grid, whose centre and density are the origin and scale. */
export function quantize(input: usize, count: i32, _first: i32): i32 {
  const stride: usize = setting(TASK_STRIDE);
  for (let to = INPUT, end = INPUT + 12 * count; to < end; to += 12, input += stride) {
    const xy = v128.load(input);
    const z = v128.load64_zero(input, 16);
    v128.store(to, i32x4.shuffle(onGrid(xy, 0), onGrid(z, 2), 0, 2, 4, 6));
    if (v128.any_true(broken(narrow(xy, z)))) v128.store(to, i32x4(i32(GRID_HOLE), 0, 0, 0));
  }
  return count;
}

/** Replaces each place in a spatial upload by `base` plus the word at `table` + 4 × place, in wrapping arithmetic. */
export function renumber(at: usize, count: usize, table: usize, base: u32): void {
  for (const end = at + 4 * count; at < end; at += 4) store<u32>(at, base + load<u32>(table + 4 * load<usize>(at)));
}
