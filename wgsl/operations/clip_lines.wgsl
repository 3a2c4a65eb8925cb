// Cohen-Sutherland line clipping, in homogeneous space as in Blinn and Newell, "Clipping Using Homogeneous
// Coordinates" (1978).

import bindings::{sources};
import package::shared::clip::{clipSegment};
import package::shared::marks::{hasRoom};
import package::shared::primitive::{MOST_LOOSENINGS, classify, extraPlanes, loosen, writeCorner};

fn countRows(vertex: u32) -> u32 {
  let primitive = classify(vertex);
  if primitive.rejected | primitive.whole { return u32(primitive.whole); }
  var a = primitive.corners[0];
  var b = primitive.corners[1];
  var extra = extraPlanes();
  return u32(clipSegment(&a, &b, &extra));
}

fn writeRows(vertex: u32, source: u32, row: u32, count: u32) {
  if !hasRoom(row) { return; }
  var primitive = classify(vertex);
  var a = primitive.corners[0];
  var b = primitive.corners[1];
  if !primitive.whole {
    var extra = extraPlanes();
    for (var tries = 0u; !clipSegment(&a, &b, &extra) & (tries < MOST_LOOSENINGS); tries++) {
      loosen(&primitive, &extra);
      a = primitive.corners[0];
      b = primitive.corners[1];
    }
  }
  writeCorner(row, 0u, a, primitive.slack);
  writeCorner(row, 1u, b, primitive.slack);
  sources[row] = source;
}
