// Cohen-Sutherland outcodes.
// A clip-space position has its depth from 0 to w. `far` is w - z, given apart because a
// row of its own keeps the bits that the subtraction would lose.

import constants::{
  CLIP_OUT_BEHIND, CLIP_OUT_BOTTOM, CLIP_OUT_LEFT, CLIP_OUT_NOT_FINITE, CLIP_OUT_RIGHT, CLIP_OUT_TOP, CLIP_OUT_Z_HIGH,
  CLIP_OUT_Z_LOW
};

// A shader may assume that NaN and infinity never occur, so they are told by their bits.
fn clipIsFinite(bits: vec4u) -> bool {
  // Only a full exponent carries into the sign.
  let carry = (bits & vec4u(0x7f800000u)) + 0x00800000u;
  return bitcast<i32>(carry.x | carry.y | carry.z | carry.w) >= 0;
}

// Whether w is positive, finite and normal, so that it can divide.
fn clipIsAhead(w: f32) -> bool {
  return bitcast<u32>(w) - 0x00800000u < 0x7f000000u;
}

fn clipSides(xy: vec2f, w: f32) -> u32 {
  return select(0u, CLIP_OUT_LEFT, xy.x < -w) | select(0u, CLIP_OUT_RIGHT, xy.x > w)
    | select(0u, CLIP_OUT_BOTTOM, xy.y < -w) | select(0u, CLIP_OUT_TOP, xy.y > w);
}

// 0 is visible. A position that is not finite gets that bit alone.
fn clipOutcode(position: vec4f, far: f32) -> u32 {
  let depth = select(0u, CLIP_OUT_Z_LOW, position.z < 0.0) | select(0u, CLIP_OUT_Z_HIGH, far < 0.0)
    | select(CLIP_OUT_BEHIND, 0u, clipIsAhead(position.w));
  return select(CLIP_OUT_NOT_FINITE, clipSides(position.xy, position.w) | depth, clipIsFinite(bitcast<vec4u>(position)));
}

// ax + by + cz + d. Spelling out the fused steps leaves a compiler little reason to round two kernels differently.
fn clipDistance(plane: vec4f, point: vec3f) -> f32 {
  return fma(plane.x, point.x, fma(plane.y, point.y, fma(plane.z, point.z, plane.w)));
}
