// One vertex's way through the open view. Every kernel's arithmetic is here.

import constants::{
  ANY_LENS, CLIP_OUT_BEHIND, CLIP_OUT_LENS, CLIP_OUT_NOT_FINITE, CLIP_OUT_PLANE, CLIP_OUT_REGION, CLIP_OUT_SIDES,
  CLIP_SPACE, HOMOGENEOUS, LENS, NO_LENS, PLANES, PROJECTIVE, REGION
};
import input::{locate};
import package::shared::any_lens::{bendRay, distanceOf, isRadial};
import package::shared::lens::{Bent, bend};
import package::shared::outcode::{clipDistance, clipIsAhead, clipOutcode, clipSides};
import package::shared::tile::{view};
import package::shared::viewport::{clipToNdc, clipToViewport};
import region::{outsideRegion};

struct Vertex {
  position: vec4f,
  // Relative to the view's origin.
  point: vec3f,
  inputW: f32,
  far: f32,
  finite: bool,
}

fn evaluate(equation: vec4f, point: vec3f, w: f32) -> f32 {
  if HOMOGENEOUS { return clipDistance(vec4f(equation.xyz, equation.w * w), point); }
  return clipDistance(equation, point);
}

// A corner of the element that starts at `vertex`.
fn transformCorner(vertex: u32, corner: u32) -> Vertex {
  let p = locate(vertex, corner, view.origin.xyz);
  let position = vec4f(
    evaluate(view.x, p.xyz, p.w),
    evaluate(view.y, p.xyz, p.w),
    evaluate(view.z, p.xyz, p.w),
    evaluate(view.w, p.xyz, p.w),
  );
  return Vertex(position, p.xyz, p.w, evaluate(view.far, p.xyz, p.w), p.finite);
}

fn transformVertex(i: u32) -> Vertex {
  return transformCorner(i, 0u);
}

fn extraOutcode(v: Vertex) -> u32 {
  var outcode = 0u;
  if PLANES {
    for (var i = 0u; i < view.features.x; i++) {
      outcode |= select(0u, CLIP_OUT_PLANE << i, evaluate(view.planes[i], v.point, v.inputW) < 0.0);
    }
  }
  return outcode;
}

// Clip z, w - z, and the w that divides them. Under a radial lens, the distance from its centre stands in for w.
fn depthOf(position: vec4f, far: f32) -> vec3f {
  if ANY_LENS && isRadial() {
    let reach = distanceOf(position);
    return vec3f(fma(view.radial.xz, vec2f(reach), view.radial.yw), reach);
  }
  return vec3f(position.z, far, position.w);
}

fn throughLens(position: vec4f) -> Bent {
  if ANY_LENS && view.features.y >= PROJECTIVE { return bendRay(position); }
  return bend(clipToNdc(position).xy);
}

fn outcodeOf(v: Vertex) -> u32 {
  var outcode = clipOutcode(v.position, v.far);
  if !v.finite | (outcode == CLIP_OUT_NOT_FINITE) { return CLIP_OUT_NOT_FINITE; }
  if LENS && view.features.y != NO_LENS {
    let depth = depthOf(v.position, v.far);
    outcode = clipOutcode(vec4f(0.0, 0.0, depth.xz), depth.y) & ~CLIP_OUT_SIDES;
    if (outcode & (CLIP_OUT_BEHIND | CLIP_OUT_NOT_FINITE)) == 0u {
      let bent = throughLens(v.position);
      outcode |= clipSides(bent.ndc, 1.0) | select(0u, CLIP_OUT_LENS, bent.beyond);
      if REGION && outsideRegion(bent.ndc) { outcode |= CLIP_OUT_REGION; }
    }
  } else if REGION && (outcode & CLIP_OUT_BEHIND) == 0u && outsideRegion(clipToNdc(v.position).xy) {
    outcode |= CLIP_OUT_REGION;
  }
  return outcode | extraOutcode(v);
}

// outcodeOf(v) == 0 in fewer steps, and without a branch.
fn isVisible(v: Vertex) -> bool {
  if LENS || REGION { return outcodeOf(v) == 0u; }
  let p = v.position;
  let inside = (abs(p.x) <= p.w) & (abs(p.y) <= p.w) & (p.z >= 0.0) & (v.far >= 0.0);
  return inside & v.finite & clipIsAhead(p.w) & (extraOutcode(v) == 0u);
}

// The output row of a vertex: in clip space if CLIP_SPACE, else divided, for which w must be positive.
fn rowOf(position: vec4f) -> vec4f {
  if CLIP_SPACE { return vec4f(position.xyz * view.scale.xyz + view.offset.xyz * position.w, position.w); }
  var ndc = clipToNdc(position);
  if LENS {
    let depth = depthOf(position, 0.0);
    ndc = vec3f(throughLens(position).ndc, clipToNdc(vec4f(0.0, 0.0, depth.xz)).z);
  }
  return vec4f(clipToViewport(ndc, view.scale.xyz, view.offset.xyz), position.w);
}

// The row of a visible vertex, held inside the viewport against rounding.
fn visibleRowOf(position: vec4f) -> vec4f {
  // Under a lens, a visible point may lie outside the pinhole camera's clip volume.
  if CLIP_SPACE && LENS && view.features.y != NO_LENS { return rowOf(position); }
  let reach = select(1.0, position.w, CLIP_SPACE);
  return vec4f(min(max(rowOf(position).xyz, view.low.xyz * reach), view.high.xyz * reach), position.w);
}
