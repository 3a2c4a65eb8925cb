// A vertex of a primitive being cut. Its distance to the plane of outcode bit i is the float at DISTANCES + 4i.
import { multiplyAdd } from './lanes';
import { CLIP, FAR, ORIGIN, VIEW } from './memory';

export const POSITION = 0;
export const BLEND = 16;
const DISTANCES = 32;
const DEPTHS = DISTANCES + 16;
const EXTRAS = DISTANCES + 32;
export const OUTCODE = 96;
export const CORNER_BYTES = 112;

/** The outcode bits that are planes to cut by. */
export const PLANE_BITS = 0x3f3f;

/** By plane: what a cut vertex keeps of its position, and how much of its w goes in place of the rest. */
// biome-ignore format: one plane a line
const SNAP: usize = memory.data<f32>([
  0, 1, 1, 1, -1, 0, 0, 0,
  0, 1, 1, 1, 1, 0, 0, 0,
  1, 0, 1, 1, 0, -1, 0, 0,
  1, 0, 1, 1, 0, 1, 0, 0,
  1, 1, 0, 1, 0, 0, 0, 0,
  1, 1, 1, 1, 0, 0, 0, 0,
], 16);

/* @inline */ export function wOf(position: v128): v128 {
  return f32x4.shuffle(position, position, 3, 3, 3, 3);
}

/* @inline */ export function distance(corner: usize, plane: i32): f32 {
  return load<f32>(corner + (plane << 2), DISTANCES);
}

/* @inline */ function sidesOf(position: v128): v128 {
  return multiplyAdd(f32x4.shuffle(position, position, 0, 0, 1, 1), f32x4(1, -1, 1, -1), wOf(position));
}

/* @inline */ function negatives(distances: v128): i32 {
  return i32x4.bitmask(f32x4.lt(distances, f32x4.splat(0)));
}

/** Makes a corner of the tile's vertex `i`. */
/* @inline */ export function loadCorner(to: usize, input: usize, i: i32, blend: v128, planes: i32): void {
  const position = v128.load(i << 4, CLIP);
  v128.store(to, position, POSITION);
  v128.store(to, blend, BLEND);
  v128.store(to, sidesOf(position), DISTANCES);
  v128.store(to, f32x4.shuffle(position, v128.load32_zero(FAR + (i << 2)), 2, 4, 5, 5), DEPTHS);
  if (planes > 0) loadExtras(to, input + 12 * i, planes);
}

/** In the order of operations of `rowAt`, so that the signs agree with the outcodes. */
function loadExtras(to: usize, vertex: usize, planes: i32): void {
  const x = load<f32>(vertex) - load<f32>(ORIGIN);
  const y = load<f32>(vertex, 4) - load<f32>(ORIGIN + 4);
  const z = load<f32>(vertex, 8) - load<f32>(ORIGIN + 8);
  memory.fill(to + EXTRAS, 0, 32);
  for (let i = 0, row = VIEW + AT_PLANES; i < planes; i++, row += 16) {
    const sum = load<f32>(row) * x + load<f32>(row, 4) * y + (load<f32>(row, 8) * z + load<f32>(row, 12));
    store<f32>(to + (i << 2), sum, EXTRAS);
  }
}

/* @inline */ function mix(inside: usize, outside: usize, t: v128): v128 {
  const from = v128.load(inside);
  return multiplyAdd(t, f32x4.sub(v128.load(outside), from), from);
}

/** Cuts an edge, always from its inside end, so that two primitives that share it get the same bits. */
/* @inline */ export function cut(to: usize, inside: usize, outside: usize, plane: i32, planes: i32): i32 {
  const near = distance(inside, plane);
  const t = f32x4.splat(near / (near - distance(outside, plane)));
  const mixed = mix(inside + POSITION, outside + POSITION, t);
  const snap = SNAP + (min(plane, 5) << 5);
  const position = multiplyAdd(mixed, v128.load(snap), f32x4.mul(wOf(mixed), v128.load(snap, 16)));
  const sides = sidesOf(position);
  const depths = mix(inside + DEPTHS, outside + DEPTHS, t);
  v128.store(to, position, POSITION);
  v128.store(to, mix(inside + BLEND, outside + BLEND, t), BLEND);
  v128.store(to, sides, DISTANCES);
  v128.store(to, depths, DEPTHS);
  let outcode = negatives(sides) | (negatives(depths) << 4);
  for (let i = 0; i < planes; i += 4) {
    const at = EXTRAS + (i << 2);
    const extras = mix(inside + at, outside + at, t);
    v128.store(to + at, extras);
    outcode |= negatives(extras) << (8 + i);
  }
  // The planes up to this one are done with, whatever rounding says.
  outcode &= -2 << plane;
  store<i32>(to, outcode, OUTCODE);
  return outcode;
}
