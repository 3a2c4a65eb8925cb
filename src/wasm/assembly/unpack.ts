// Every format of input becomes packed float32 here, so that each kernel is written once.
import { INPUT, ORIGIN, TASK, VIEW } from './memory';
import { setting } from './task';

/** Two pairs of float64 as four float32. */
/* @inline */ export function narrow(a: v128, b: v128): v128 {
  return i64x2.shuffle(f32x4.demote_f64x2_zero(a), f32x4.demote_f64x2_zero(b), 0, 2);
}

function fromGrid(input: usize, end: usize): void {
  const hole = i32x4.splat(i32(GRID_HOLE));
  const origin = v128.load(VIEW + AT_ORIGIN);
  // Four vertices are three vectors, in which the axes rotate.
  const first = i32x4.shuffle(origin, origin, 0, 1, 2, 0);
  const second = i32x4.shuffle(origin, origin, 1, 2, 0, 1);
  const third = i32x4.shuffle(origin, origin, 2, 0, 1, 2);
  for (let to = INPUT; to < end; to += 48, input += 48) {
    const a = v128.load(input);
    const b = v128.load(input, 16);
    const c = v128.load(input, 32);
    // A hole's bits are all set, which is a NaN.
    v128.store(to, v128.or(f32x4.convert_i32x4_s(i32x4.sub(a, first)), i32x4.eq(a, hole)));
    v128.store(to, v128.or(f32x4.convert_i32x4_s(i32x4.sub(b, second)), i32x4.eq(b, hole)), 16);
    v128.store(to, v128.or(f32x4.convert_i32x4_s(i32x4.sub(c, third)), i32x4.eq(c, hole)), 32);
  }
}

/** Each store's fourth float is overwritten by the next. */
function fromStrided(input: usize, end: usize, stride: usize): void {
  for (let to = INPUT; to < end; to += 48, input += 4 * stride) {
    v128.store(to, v128.load(input));
    v128.store(to, v128.load(input + stride), 12);
    v128.store(to, v128.load(input + 2 * stride), 24);
    v128.store(to, v128.load(input + 3 * stride), 36);
  }
}

/** The origin is subtracted in float64, before anything is rounded. */
function fromWide(input: usize, end: usize, stride: usize): void {
  const xy = v128.load(TASK + SLOT_ORIGIN);
  const yz = v128.load(TASK + SLOT_ORIGIN + 8);
  const zx = i64x2.shuffle(yz, xy, 1, 2);
  if (stride === 24) {
    for (let to = INPUT; to < end; to += 48, input += 96) {
      v128.store(to, narrow(f64x2.sub(v128.load(input), xy), f64x2.sub(v128.load(input, 16), zx)));
      v128.store(to, narrow(f64x2.sub(v128.load(input, 32), yz), f64x2.sub(v128.load(input, 48), xy)), 16);
      v128.store(to, narrow(f64x2.sub(v128.load(input, 64), zx), f64x2.sub(v128.load(input, 80), yz)), 32);
    }
    return;
  }
  for (let to = INPUT; to < end; to += 12, input += stride) {
    v128.store(to, narrow(f64x2.sub(v128.load(input), xy), f64x2.sub(v128.load64_zero(input, 16), zx)));
  }
}

/** Two axes of a record, in the steps that a reader would take, so that the bits are the same. */
/* @inline */ function scaled(record: usize, axis: usize): v128 {
  const integers = f64x2.convert_low_i32x4_s(v128.load64_zero(record + 4 * axis));
  const value = f64x2.add(
    f64x2.mul(integers, v128.load(TASK + SLOT_SCALE + 8 * axis)),
    v128.load(TASK + SLOT_OFFSET + 8 * axis),
  );
  return f64x2.sub(value, v128.load(TASK + SLOT_ORIGIN + 8 * axis));
}

function fromRecords(input: usize, end: usize, stride: usize): void {
  for (let to = INPUT; to < end; to += 12, input += stride) v128.store(to, narrow(scaled(input, 0), scaled(input, 2)));
}

/** Multiplies out instances in float64. A matrix is x and y of its four columns, then their z. */
function fromCopies(input: usize, end: usize, vertices: usize): void {
  const last = input + 24 * vertices;
  let from = input + 24 * setting(TASK_SKIP);
  for (let to = INPUT, matrix = last; to < end; matrix += 96, from = input) {
    const a = v128.load(matrix);
    const b = v128.load(matrix, 16);
    const c = v128.load(matrix, 32);
    const moved = f64x2.sub(v128.load(matrix, 48), v128.load(TASK + SLOT_ORIGIN));
    const zOfX = load<f64>(matrix, 64);
    const zOfY = load<f64>(matrix, 72);
    const zOfZ = load<f64>(matrix, 80);
    const zMoved = load<f64>(matrix, 88) - load<f64>(TASK + SLOT_ORIGIN + 16);
    for (const stop = min(end, to + ((last - from) >> 1)); to < stop; to += 12, from += 24) {
      const xy = f64x2.add(
        f64x2.add(f64x2.mul(a, v128.load64_splat(from)), f64x2.mul(b, v128.load64_splat(from, 8))),
        f64x2.add(f64x2.mul(c, v128.load64_splat(from, 16)), moved),
      );
      v128.store64_lane(to, f32x4.demote_f64x2_zero(xy), 0);
      store<f32>(
        to,
        f32(zOfX * load<f64>(from) + zOfY * load<f64>(from, 8) + (zOfZ * load<f64>(from, 16) + zMoved)),
        8,
      );
    }
  }
}

/** Gives the address of the task's vertices as packed float32, from which `ORIGIN` is still to be subtracted. */
export function unpack(input: usize): usize {
  const format = setting(TASK_FORMAT);
  const end = INPUT + 12 * setting(TASK_VERTICES);
  const stride: usize = setting(TASK_STRIDE);
  v128.store(ORIGIN, format === FORMAT_GRID ? i32x4.splat(0) : v128.load(VIEW + AT_ORIGIN));
  if (format === FORMAT_PACKED) return input;
  if (format === FORMAT_GRID) fromGrid(input, end);
  else if (format === FORMAT_STRIDED) fromStrided(input, end, stride);
  else if (format === FORMAT_WIDE) fromWide(input, end, stride);
  else if (format === FORMAT_COPIES) fromCopies(input, end, stride);
  else fromRecords(input, end, stride);
  return INPUT;
}
