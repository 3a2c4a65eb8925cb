// Places the vertices of a geometry that has no instances.

import constants::{GRID, GRID_HOLE, HOMOGENEOUS, INDEX_BITS};
import input::{fetch};
import package::input::point::{Point};
import package::shared::outcode::{clipIsFinite};

fn locate(vertex: u32, corner: u32, origin: vec3u) -> Point {
  let bits = fetch(vertex + corner);
  if GRID { return Point(vec3f(bitcast<vec3i>(bits.xyz - origin)), 1.0, bits.x != GRID_HOLE); }
  let finite = clipIsFinite(select(bits.xyzz, bits, HOMOGENEOUS));
  // A bad index gives a constant NaN. A compiler that sees one reach a float may discard the path as impossible.
  var safe = bits;
  if INDEX_BITS != 0u { safe = select(vec4u(), bits, finite); }
  let p = bitcast<vec4f>(safe);
  if HOMOGENEOUS { return Point(fma(bitcast<vec3f>(origin), -p.www, p.xyz), p.w, finite); }
  return Point(p.xyz - bitcast<vec3f>(origin), 1.0, finite);
}
