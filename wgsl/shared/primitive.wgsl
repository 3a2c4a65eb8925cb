// What segments and triangles share: reading corners, and writing vertices with their weights.

import bindings::{screen, weights};
import constants::{CORNERS, HOMOGENEOUS, PLANES};
import package::shared::clip::{ClipPlanes, ClipVertex, clipCut};
import package::shared::marks::{markedRowOf};
import package::shared::tile::{view};
import package::shared::vertex::{transformCorner};

struct Primitive {
  corners: array<ClipVertex, CORNERS>,
  // What `loosen` has added to the w of each corner.
  slack: vec3f,
  vertex: u32,
}

fn cornerOf(vertex: u32, corner: u32) -> ClipVertex {
  let v = transformCorner(vertex, corner);
  return ClipVertex(v.position, v.point, v.far, vec3f(vec3u(corner) == vec3u(0u, 1u, 2u)));
}

fn primitiveAt(vertex: u32) -> Primitive {
  var corners: array<ClipVertex, CORNERS>;
  for (var i = 0u; i < CORNERS; i++) { corners[i] = cornerOf(vertex, i); }
  return Primitive(corners, vec3f(), vertex);
}

fn extraPlanes() -> ClipPlanes {
  if PLANES { return ClipPlanes(view.planes, view.features.x); }
  return ClipPlanes();
}

// Cuts an edge from the end that the mask found inside. Where this kernel rounds an end onto the plane's other side,
// that end is within rounding of the plane, and is taken to lie on it.
fn cutEdge(inside: ClipVertex, outside: ClipVertex, near: f32, far: f32, plane: u32) -> ClipVertex {
  return clipCut(inside, outside, max(near, 0.0), min(far, 0.0), plane);
}

// Two pipelines may round an equation differently, so one may find nothing left of a primitive that another kept.
// It then moves the planes out, one rounding at a time. Each is within 5.5 roundings, and a side takes two.
const MOST_LOOSENINGS = 24u;

fn loosen(primitive: ptr<function, Primitive>, extra: ptr<function, ClipPlanes>) {
  var most = vec4f();
  for (var i = 0u; i < CORNERS; i++) {
    let corner = &(*primitive).corners[i];
    var rounding = vec4f(abs((*corner).point), 1.0) * 0x1p-23f;
    if HOMOGENEOUS { rounding.w *= abs(transformCorner((*primitive).vertex, i).inputW); }
    let sides = dot(max(abs(view.w), max(abs(view.x), abs(view.y))), rounding);
    (*corner).position.z += dot(abs(view.z), rounding);
    (*corner).position.w += sides;
    (*primitive).slack += sides * (*corner).weights;
    (*corner).far += dot(abs(view.far), rounding);
    most = max(most, rounding);
  }
  for (var i = 0u; i < (*extra).count; i++) { (*extra).planes[i].w += dot(abs((*extra).planes[i]), most); }
}

fn cutRowOf(v: ClipVertex, slack: vec3f) -> vec4f {
  return markedRowOf(vec4f(v.position.xyz, v.position.w - dot(v.weights, slack)));
}

fn writeCorner(row: u32, corner: u32, v: ClipVertex, slack: vec3f) {
  let at = row * CORNERS + corner;
  screen[at] = cutRowOf(v, slack);
  weights[at * CORNERS] = v.weights.x;
  weights[at * CORNERS + 1u] = v.weights.y;
  if CORNERS == 3u { weights[at * CORNERS + 2u] = v.weights.z; }
}
