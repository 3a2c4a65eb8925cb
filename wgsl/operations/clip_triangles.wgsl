// Sutherland and Hodgman's "Reentrant Polygon Clipping" (1974) in homogeneous space, and a fan over what is left.
// A triangle that crosses a plane is cut twice, to count its pieces and to write them, so that no memory
// is held for the worst case. KEEP_FACING is 1 to keep front faces, -1 for back faces, and 0 for both.

import bindings::{sources};
import constants::{KEEP_FACING};
import package::shared::clip::{ClipPlanes, ClipPolygon, ClipVertex, clipFacing, clipPolygon};
import package::shared::marks::{hasRoom};
import package::shared::primitive::{MOST_LOOSENINGS, Primitive, classify, extraPlanes, loosen, writeCorner};

fn cutTriangle(primitive: Primitive, polygon: ptr<function, ClipPolygon>, extra: ptr<function, ClipPlanes>) {
  (*polygon).vertices[0] = primitive.corners[0];
  (*polygon).vertices[1] = primitive.corners[1];
  (*polygon).vertices[2] = primitive.corners[2];
  (*polygon).count = 3u;
  clipPolygon(polygon, extra);
}

fn countRows(vertex: u32) -> u32 {
  let primitive = classify(vertex);
  if primitive.rejected { return 0u; }
  if KEEP_FACING != 0.0 {
    let c = primitive.corners;
    if KEEP_FACING * clipFacing(c[0].position, c[1].position, c[2].position) <= 0.0 { return 0u; }
  }
  if primitive.whole { return 1u; }
  var polygon: ClipPolygon;
  var extra = extraPlanes();
  cutTriangle(primitive, &polygon, &extra);
  return max(polygon.count, 2u) - 2u;
}

fn writeTriangle(row: u32, source: u32, a: ClipVertex, b: ClipVertex, c: ClipVertex, slack: vec3f) {
  if !hasRoom(row) { return; }
  writeCorner(row, 0u, a, slack);
  writeCorner(row, 1u, b, slack);
  writeCorner(row, 2u, c, slack);
  sources[row] = source;
}

// Drops the vertex that adds the least area.
fn simplify(polygon: ptr<function, ClipPolygon>) {
  let size = (*polygon).count;
  var flattest = 0u;
  var least = 4.0;
  for (var i = 0u; i < size; i++) {
    let here = (*polygon).vertices[i].weights.xy;
    let back = (*polygon).vertices[select(i, size, i == 0u) - 1u].weights.xy - here;
    let on = (*polygon).vertices[select(i + 1u, 0u, i + 1u == size)].weights.xy - here;
    let area = abs(back.x * on.y - back.y * on.x);
    flattest = select(flattest, i, area < least);
    least = min(least, area);
  }
  for (var i = flattest; i + 1u < size; i++) { (*polygon).vertices[i] = (*polygon).vertices[i + 1u]; }
  (*polygon).count = size - 1u;
}

// Writes exactly `count` triangles. A compiler may round this kernel differently from the one that counted,
// which adds or removes a vertex that lies on a plane; then that vertex is dropped, or the last repeated.
fn writeRows(vertex: u32, source: u32, row: u32, count: u32) {
  var primitive = classify(vertex);
  if primitive.whole && count == 1u {
    writeTriangle(row, source, primitive.corners[0], primitive.corners[1], primitive.corners[2], vec3f());
    return;
  }
  var polygon: ClipPolygon;
  var extra = extraPlanes();
  for (var tries = 0u; ; tries++) {
    cutTriangle(primitive, &polygon, &extra);
    if (polygon.count != 0u) | (tries == MOST_LOOSENINGS) { break; }
    loosen(&primitive, &extra);
  }
  while polygon.count > count + 2u { simplify(&polygon); }
  let last = max(polygon.count, 1u) - 1u;
  for (var i = 0u; i < count; i++) {
    let b = polygon.vertices[min(i + 1u, last)];
    let c = polygon.vertices[min(i + 2u, last)];
    writeTriangle(row + i, source, polygon.vertices[0], b, c, primitive.slack);
  }
}
