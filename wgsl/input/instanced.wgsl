// Places the vertices of a geometry under each of its instances in turn. STEP is 1, so what kernels call a vertex is an
// element's number through all copies: it cannot overflow, and no strip runs from one copy into the next.

import constants::{HOMOGENEOUS, INDEX_BITS, INPUT_STEP};
import package::input::matrices::{instanceAt};
import package::input::point::{Point};
import package::input::strided::{elementsInCopy, fetch};
import package::shared::outcode::{clipIsFinite};

fn locate(element: u32, corner: u32, origin: vec3u) -> Point {
  let elements = elementsInCopy();
  let copy = element / elements;
  let instance = instanceAt(copy, bitcast<vec3f>(origin));
  var bits = fetch((element - copy * elements) * INPUT_STEP + corner);
  let finite = clipIsFinite(bits);
  // As in single.wgsl.
  if INDEX_BITS != 0u { bits = select(vec4u(), bits, finite); }
  let p = bitcast<vec4f>(bits);
  let w = select(1.0, p.w, HOMOGENEOUS);
  let m = instance.linear;
  return Point(fma(m[0], p.xxx, fma(m[1], p.yyy, fma(m[2], p.zzz, instance.translation * w))), w, finite & instance.valid);
}
