// A vertex of a primitive being cut. Planes go by the numbers of their outcode bits.
import { clamp, isAhead, multiplyAdd, rowAt } from './lanes';
import { CLIP, FAR, ORIGIN, OUTCODES, VIEW } from './memory';

export const POSITION = 0;
/** Three weights, then w − z. */
export const BLEND = 16;
/** Its distance to each extra plane. */
const EXTRAS = 32;
export const OUTCODE = 64;
export const CORNER_BYTES = 80;

/** The outcode bits that are planes to cut by. */
export const PLANE_BITS = CLIP_OUT_SIDES | CLIP_OUT_Z_LOW | CLIP_OUT_Z_HIGH | CLIP_OUT_PLANES;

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

/* @inline */ function wOf(position: v128): v128 {
  return f32x4.shuffle(position, position, 3, 3, 3, 3);
}

// By plane: a corner's distance is its float at byte `TERM`, times `SIGN`, plus its w for the four sides.
const TERM: usize = memory.data<u32>([0, 0, 4, 4, 8, 28, 0, 0, 32, 36, 40, 44, 48, 52]);
const SIGN: usize = memory.data<f32>([1, -1, 1, -1, 1, 1, 0, 0, 1, 1, 1, 1, 1, 1]);
const SIDE: usize = memory.data<f32>([1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);

/* @inline */ export function distance(corner: usize, plane: i32): f32 {
  const term = load<f32>(corner + load<usize>(plane << 2, TERM));
  return term * load<f32>(plane << 2, SIGN) + load<f32>(corner, POSITION + 12) * load<f32>(plane << 2, SIDE);
}

/** The same for the tile's vertex `i`, and one of the first six planes. */
/* @inline */ export function distanceAt(i: i32, plane: i32): f32 {
  const term = load<f32>(select(FAR + (i << 2), CLIP + (i << 4) + load<usize>(plane << 2, TERM), plane === 5));
  return term * load<f32>(plane << 2, SIGN) + load<f32>(i << 4, CLIP + 12) * load<f32>(plane << 2, SIDE);
}

/* @inline */ function sidesOf(position: v128): v128 {
  return multiplyAdd(f32x4.shuffle(position, position, 0, 0, 1, 1), f32x4(1, -1, 1, -1), wOf(position));
}

/* @inline */ function negatives(distances: v128): i32 {
  return i32x4.bitmask(f32x4.lt(distances, f32x4.splat(0)));
}

/** Makes a corner of the tile's vertex `i`. */
/* @inline */ export function loadCorner(to: usize, input: usize, i: i32, blend: v128, planes: i32): void {
  v128.store(to, v128.load(i << 4, CLIP), POSITION);
  v128.store(to, v128.load32_lane(FAR + (i << 2), blend, 3), BLEND);
  if (planes > 0) loadExtras(to, input + 12 * i, planes);
}

/** By `rowAt`, so that the signs agree with the outcodes. */
function loadExtras(to: usize, vertex: usize, planes: i32): void {
  const x = f32x4.sub(v128.load32_splat(vertex), v128.load32_splat(ORIGIN));
  const y = f32x4.sub(v128.load32_splat(vertex, 4), v128.load32_splat(ORIGIN + 4));
  const z = f32x4.sub(v128.load32_splat(vertex, 8), v128.load32_splat(ORIGIN + 8));
  v128.store(to, f32x4.splat(0), EXTRAS);
  v128.store(to, f32x4.splat(0), EXTRAS + 16);
  for (let i = 0; i < planes; i++) v128.store32_lane(to + (i << 2), rowAt(AT_PLANES + 16 * i, x, y, z), 0, EXTRAS);
}

/* @inline */ export function mix(inside: usize, outside: usize, t: v128): v128 {
  const from = v128.load(inside);
  return multiplyAdd(t, f32x4.sub(v128.load(outside), from), from);
}

/** Puts a position that was cut by a plane on it exactly. */
/* @inline */ export function snapTo(position: v128, plane: i32): v128 {
  const snap = SNAP + (min(plane, 5) << 5);
  return multiplyAdd(position, v128.load(snap), f32x4.mul(wOf(position), v128.load(snap, 16)));
}

/** Cuts an edge, always from its inside end, so that two primitives that share it get the same bits. */
/* @inline */ export function cut(to: usize, inside: usize, outside: usize, plane: i32, planes: i32): i32 {
  const near = distance(inside, plane);
  const t = f32x4.splat(near / (near - distance(outside, plane)));
  const position = snapTo(mix(inside + POSITION, outside + POSITION, t), plane);
  const blend = mix(inside + BLEND, outside + BLEND, t);
  v128.store(to, position, POSITION);
  v128.store(to, blend, BLEND);
  let outcode = negatives(sidesOf(position)) | ((negatives(f32x4.shuffle(position, blend, 2, 2, 7, 7)) & 6) << 3);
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

/* @inline */ export function screenRow(position: v128): v128 {
  const row = multiplyAdd(f32x4.div(position, wOf(position)), v128.load(VIEW + AT_SCALE), v128.load(VIEW + AT_OFFSET));
  return f32x4.shuffle(clamp(row, v128.load(VIEW + AT_LOW), v128.load(VIEW + AT_HIGH)), position, 0, 1, 2, 7);
}

/* @inline */ export function outcodeAt(vertex: i32): i32 {
  return load<u16>(vertex << 1, OUTCODES);
}

/* @inline */ export function ahead(corner: usize): i32 {
  return i32x4.bitmask(isAhead(v128.load(corner, POSITION))) >> 3;
}
