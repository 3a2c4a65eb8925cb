// Cohen-Sutherland for segments and Sutherland-Hodgman for polygons, in homogeneous space:
// against z = 0, z = w, left, right, bottom, top, then extra planes.

import package::shared::outcode::{clipDistance, clipIsAhead};

struct ClipVertex {
  position: vec4f,
  // The vertex in the space of the extra planes.
  point: vec3f,
  // w - z.
  far: f32,
  // Its blend of the source primitive's vertices.
  weights: vec3f,
}

struct ClipPlanes {
  planes: array<vec4f, 6>,
  count: u32,
}

const CLIP_MOST_PLANES = 12u;
// Each plane can add one vertex to a triangle.
const CLIP_POLYGON_SIZE = 3u + CLIP_MOST_PLANES;

struct ClipPolygon {
  vertices: array<ClipVertex, CLIP_POLYGON_SIZE>,
  count: u32,
}

// `b` if `second`, else `a`.
fn clipSelect(a: ClipVertex, b: ClipVertex, second: bool) -> ClipVertex {
  return ClipVertex(
    select(a.position, b.position, second),
    select(a.point, b.point, second),
    select(a.far, b.far, second),
    select(a.weights, b.weights, second),
  );
}

// To one of the first six planes.
fn clipBoxDistance(v: ClipVertex, plane: u32) -> f32 {
  let odd = (plane & 1u) != 0u;
  let along = select(v.position.x, v.position.y, plane > 3u);
  return select(v.position.w + select(along, -along, odd), select(v.position.z, v.far, odd), plane < 2u);
}

fn clipPlaneDistance(v: ClipVertex, plane: u32, extra: ptr<function, ClipPlanes>) -> f32 {
  if plane < 6u { return clipBoxDistance(v, plane); }
  return clipDistance((*extra).planes[plane - 6u], v.point);
}

// A bit for each plane that a vertex is outside, in the order of cutting.
fn clipPlanesCrossed(v: ClipVertex, extra: ptr<function, ClipPlanes>) -> u32 {
  let sides = select(vec4u(), vec4u(4u, 8u, 16u, 32u), v.position.xxyy * vec4f(-1.0, 1.0, -1.0, 1.0) > v.position.wwww);
  var crossed = select(0u, 1u, v.position.z < 0.0) | select(0u, 2u, v.far < 0.0) | sides.x | sides.y | sides.z | sides.w;
  for (var i = 0u; i < (*extra).count; i++) { crossed |= select(0u, 64u << i, clipDistance((*extra).planes[i], v.point) < 0.0); }
  return crossed;
}

// Where an edge with ends at distances da and db meets a plane. It is always cut from its inside end,
// so that two primitives that share it get the same bits.
fn clipCut(a: ClipVertex, b: ClipVertex, da: f32, db: f32, plane: u32) -> ClipVertex {
  let inside = clipSelect(a, b, da < 0.0);
  let outside = clipSelect(b, a, da < 0.0);
  let gap = max(da, db) - min(da, db);
  let t = saturate(max(da, db) / max(gap, 1.2e-38));
  var cut = ClipVertex(
    fma(vec4f(t), outside.position - inside.position, inside.position),
    fma(vec3f(t), outside.point - inside.point, inside.point),
    fma(t, outside.far - inside.far, inside.far),
    fma(vec3f(t), outside.weights - inside.weights, inside.weights),
  );
  // Put it on the plane exactly.
  let side = select(-cut.position.w, cut.position.w, (plane & 1u) != 0u);
  let snaps = vec3(plane - 2u < 2u, plane - 4u < 2u, plane == 0u);
  cut.position = vec4f(select(cut.position.xyz, vec3f(side, side, 0.0), snaps), cut.position.w);
  cut.far = select(cut.far, 0.0, plane == 1u);
  return cut;
}

// Cuts a segment in place, and tells whether any of it is left.
fn clipSegment(a: ptr<function, ClipVertex>, b: ptr<function, ClipVertex>, extra: ptr<function, ClipPlanes>) -> bool {
  var crossed = vec2u(clipPlanesCrossed(*a, extra), clipPlanesCrossed(*b, extra));
  for (var cuts = 0u; (cuts < CLIP_MOST_PLANES) & ((crossed.x | crossed.y) != 0u) & ((crossed.x & crossed.y) == 0u); cuts++) {
    let plane = firstTrailingBit(crossed.x | crossed.y);
    let cut = clipCut(*a, *b, clipPlaneDistance(*a, plane, extra), clipPlaneDistance(*b, plane, extra), plane);
    // The planes up to this one are done with, whatever rounding says.
    let rest = clipPlanesCrossed(cut, extra) & (~1u << plane);
    if (crossed.x & (1u << plane)) != 0u {
      *a = cut;
      crossed.x = rest;
    } else {
      *b = cut;
      crossed.y = rest;
    }
  }
  // Only the eye itself is inside every plane with w = 0. A segment that reaches it is seen as a point.
  if !clipIsAhead((*a).position.w) { *a = *b; }
  if !clipIsAhead((*b).position.w) { *b = *a; }
  return ((crossed.x | crossed.y) == 0u) & clipIsAhead((*a).position.w);
}

// Sutherland-Hodgman: cuts a convex polygon in place, keeping its winding. Fewer than 3 vertices is nothing.
fn clipPolygon(polygon: ptr<function, ClipPolygon>, extra: ptr<function, ClipPlanes>) {
  var kept: array<ClipVertex, CLIP_POLYGON_SIZE>;
  var crossed = 0u;
  for (var i = 0u; i < (*polygon).count; i++) { crossed |= clipPlanesCrossed((*polygon).vertices[i], extra); }
  for (var cuts = 0u; (cuts < CLIP_MOST_PLANES) & (crossed != 0u); cuts++) {
    let plane = firstTrailingBit(crossed);
    let size = (*polygon).count;
    var count = 0u;
    for (var i = 0u; i < size; i++) {
      let a = (*polygon).vertices[i];
      let b = (*polygon).vertices[select(i + 1u, 0u, i + 1u == size)];
      let da = clipPlaneDistance(a, plane, extra);
      let db = clipPlaneDistance(b, plane, extra);
      // Rounding can dent a sliver, which then crosses a plane more than twice: hence the tests of count.
      if da >= 0.0 && count < CLIP_POLYGON_SIZE {
        kept[count] = a;
        count++;
      }
      if min(da, db) < 0.0 && max(da, db) > 0.0 && count < CLIP_POLYGON_SIZE {
        kept[count] = clipCut(a, b, da, db, plane);
        count++;
      }
    }
    crossed = 0u;
    for (var i = 0u; i < count; i++) {
      let v = kept[i];
      (*polygon).vertices[i] = v;
      crossed |= clipPlanesCrossed(v, extra);
    }
    crossed &= ~1u << plane;
    (*polygon).count = count;
  }

  var ahead = 0u;
  for (var i = 0u; i < (*polygon).count; i++) {
    let v = (*polygon).vertices[i];
    (*polygon).vertices[ahead] = v;
    ahead += u32(clipIsAhead(v.position.w));
  }
  (*polygon).count = ahead;
}

// Positive when a triangle is counter-clockwise as seen. This determinant of x, y and w needs no divide,
// so it also holds for a triangle that crosses the eye's plane. Scaling keeps its products in range.
fn clipFacing(a: vec4f, b: vec4f, c: vec4f) -> f32 {
  let size = max(abs(a.xyw), max(abs(b.xyw), abs(c.xyw)));
  let scale = 1.0 / max(max(size.x, size.y), max(size.z, 1.2e-38));
  let u = (b.xyw - a.xyw) * scale;
  let v = (c.xyw - a.xyw) * scale;
  // A fused cross product of equal vectors need not be zero.
  return select(dot(a.xyw * scale, cross(u, v)), 0.0, all(u == v));
}
