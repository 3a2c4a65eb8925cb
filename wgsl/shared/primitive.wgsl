// What segments and triangles share: classifying by outcodes, and writing vertices with their weights.

import bindings::{screen, weights};
import constants::{CLIP_OUT_NOT_FINITE, CORNERS, PLANES};
import package::shared::clip::{ClipPlanes, ClipVertex};
import package::shared::marks::{markedRowOf};
import package::shared::tile::{view};
import package::shared::vertex::{outcodeOf, transformVertex};

struct Primitive {
  corners: array<ClipVertex, CORNERS>,
  // Wholly outside one plane, or not finite.
  rejected: bool,
  // Inside every plane.
  whole: bool,
  // What `loosen` has added to the w of each corner.
  slack: vec3f,
}

fn classify(vertex: u32) -> Primitive {
  var corners: array<ClipVertex, CORNERS>;
  var every = ~0u;
  var some = 0u;
  for (var i = 0u; i < CORNERS; i++) {
    let v = transformVertex(vertex + i);
    let outcode = outcodeOf(v);
    every &= outcode;
    some |= outcode;
    corners[i] = ClipVertex(v.position, v.point, v.far, vec3f(vec3u(i) == vec3u(0u, 1u, 2u)));
  }
  return Primitive(corners, (every | (some & CLIP_OUT_NOT_FINITE)) != 0u, some == 0u, vec3f());
}

fn extraPlanes() -> ClipPlanes {
  if PLANES { return ClipPlanes(view.planes, view.features.x); }
  return ClipPlanes();
}

// Two pipelines may round an equation differently, so scatter may find nothing left of a primitive that mask kept.
// It then moves the planes out, one rounding at a time. Each is within 5.5 roundings, and a side takes two.
const MOST_LOOSENINGS = 24u;

fn loosen(primitive: ptr<function, Primitive>, extra: ptr<function, ClipPlanes>) {
  var most = vec4f();
  for (var i = 0u; i < CORNERS; i++) {
    let corner = &(*primitive).corners[i];
    let rounding = vec4f(abs((*corner).point), 1.0) * 0x1p-23f;
    let sides = dot(max(abs(view.w), max(abs(view.x), abs(view.y))), rounding);
    (*corner).position.z += dot(abs(view.z), rounding);
    (*corner).position.w += sides;
    (*primitive).slack += sides * (*corner).weights;
    (*corner).far += dot(abs(view.far), rounding);
    most = max(most, rounding);
  }
  for (var i = 0u; i < (*extra).count; i++) { (*extra).planes[i].w += dot(abs((*extra).planes[i]), most); }
}

fn writeCorner(row: u32, corner: u32, v: ClipVertex, slack: vec3f) {
  let at = row * CORNERS + corner;
  screen[at] = markedRowOf(vec4f(v.position.xyz, v.position.w - dot(v.weights, slack)));
  for (var i = 0u; i < CORNERS; i++) { weights[at * CORNERS + i] = v.weights[i]; }
}
