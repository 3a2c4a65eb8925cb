// Cohen-Sutherland line clipping, in homogeneous space as in Blinn and Newell, "Clipping Using Homogeneous
// Coordinates" (1978).

import bindings::{screen, sources, weights};
import package::shared::clip::{ClipVertex, clipBoxDistance, clipSegment, clipSelect};
import package::shared::marks::{Mark, hasRoom};
import package::shared::primitive::{MOST_LOOSENINGS, cornerOf, cutEdge, extraPlanes, loosen, primitiveAt, writeCorner};
import package::shared::routes::{ANY_PLANES, UNCUT, isRejected, routeOf};
import package::shared::vertex::{outcodeOf, transformCorner};

fn classify(vertex: u32) -> Mark {
  let a = outcodeOf(transformCorner(vertex, 0u));
  let b = outcodeOf(transformCorner(vertex, 1u));
  let route = routeOf(a | b);
  let kept = !isRejected(a & b, a | b);
  return Mark(u32(kept & (route != ANY_PLANES)), select(UNCUT, route, kept));
}

fn hasOutput() -> bool {
  return min(arrayLength(&screen), min(arrayLength(&sources), arrayLength(&weights))) != 0u;
}

fn writeSegment(row: u32, source: u32, a: ClipVertex, b: ClipVertex, slack: vec3f) {
  writeCorner(row, 0u, a, slack);
  writeCorner(row, 1u, b, slack);
  sources[row] = source;
}

// A segment that has a route is written again, over this.
fn writeRow(vertex: u32, source: u32, row: u32) {
  writeSegment(row, source, cornerOf(vertex, 0u), cornerOf(vertex, 1u), vec3f());
}

fn writeOneCut(vertex: u32, source: u32, row: u32, count: u32, plane: u32) {
  if !hasRoom(row) { return; }
  let a = cornerOf(vertex, 0u);
  let b = cornerOf(vertex, 1u);
  let distances = vec2f(clipBoxDistance(a, plane), clipBoxDistance(b, plane));
  let firstIsOut = distances.x < distances.y;
  let ordered = select(distances, distances.yx, firstIsOut);
  let cut = cutEdge(clipSelect(a, b, firstIsOut), clipSelect(b, a, firstIsOut), ordered.x, ordered.y, plane);
  writeSegment(row, source, clipSelect(a, cut, firstIsOut), clipSelect(cut, b, firstIsOut), vec3f());
}

fn countPieces(vertex: u32) -> u32 {
  var a = cornerOf(vertex, 0u);
  var b = cornerOf(vertex, 1u);
  var extra = extraPlanes();
  return u32(clipSegment(&a, &b, &extra));
}

fn writePieces(vertex: u32, source: u32, row: u32, count: u32) {
  if !hasRoom(row) { return; }
  var primitive = primitiveAt(vertex);
  var extra = extraPlanes();
  var a: ClipVertex;
  var b: ClipVertex;
  for (var tries = 0u; tries <= MOST_LOOSENINGS; tries++) {
    a = primitive.corners[0];
    b = primitive.corners[1];
    if clipSegment(&a, &b, &extra) | (tries == MOST_LOOSENINGS) { break; }
    loosen(&primitive, &extra);
  }
  writeSegment(row, source, a, b, primitive.slack);
}
