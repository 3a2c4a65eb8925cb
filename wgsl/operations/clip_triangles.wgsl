// Sutherland and Hodgman's "Reentrant Polygon Clipping" (1974) in homogeneous space, and a fan over what is left.

import constants::{KEEP_FACING};
import output::{writeTriangle};
import package::shared::clip::{
  ClipPlanes, ClipPolygon, ClipVertex, clipBoxDistance, clipFacing, clipPolygon, clipSelect
};
import package::shared::marks::{Mark, hasRoom};
import package::shared::primitive::{
  MOST_LOOSENINGS, Primitive, cornerOf, cutEdge, extraPlanes, loosen, primitiveAt
};
import package::shared::routes::{ANY_PLANES, UNCUT, isRejected, routeOf};
import package::shared::vertex::{Vertex, outcodeOf, transformCorner};

fn liesOnPlane(v: Vertex) -> bool {
  let p = v.position;
  return (abs(p.x) == p.w) | (abs(p.y) == p.w) | (p.z == 0.0) | (v.far == 0.0);
}

fn classify(vertex: u32) -> Mark {
  let a = transformCorner(vertex, 0u);
  let b = transformCorner(vertex, 1u);
  let c = transformCorner(vertex, 2u);
  let codes = vec3u(outcodeOf(a), outcodeOf(b), outcodeOf(c));
  let some = codes.x | codes.y | codes.z;
  var kept = !isRejected(codes.x & codes.y & codes.z, some);
  // KEEP_FACING is 1 to keep front faces, -1 for back faces, and 0 for both.
  if KEEP_FACING != 0.0 { kept &= KEEP_FACING * clipFacing(a.position, b.position, c.position) > 0.0; }
  // A corner on the plane leaves a piece fewer.
  let touches = (some != 0u) & (liesOnPlane(a) | liesOnPlane(b) | liesOnPlane(c));
  let route = select(routeOf(some), ANY_PLANES, touches);
  // One corner outside leaves a quadrilateral, and two a triangle.
  let rows = select(1u, 2u, (codes.x ^ codes.y ^ codes.z) != 0u);
  return Mark(select(0u, rows, kept & (route != ANY_PLANES)), select(UNCUT, route, kept));
}

// A triangle that has a route is written again, over this.
fn writeRow(vertex: u32, source: u32, row: u32) {
  writeTriangle(row, source, cornerOf(vertex, 0u), cornerOf(vertex, 1u), cornerOf(vertex, 2u), vec3f());
}

// The first of three, unless `second` or `third`.
fn pick(a: ClipVertex, b: ClipVertex, c: ClipVertex, second: bool, third: bool) -> ClipVertex {
  return clipSelect(clipSelect(a, b, second), c, third);
}

// One plane parts an odd corner from the others. This gives the fan that clipPolygon would, without an array.
fn writeOneCut(vertex: u32, source: u32, row: u32, count: u32, plane: u32) {
  let a = cornerOf(vertex, 0u);
  let b = cornerOf(vertex, 1u);
  let c = cornerOf(vertex, 2u);
  let oddIsOut = count == 2u;
  let distances = vec3f(clipBoxDistance(a, plane), clipBoxDistance(b, plane), clipBoxDistance(c, plane));
  let rank = select(distances, -distances, oddIsOut);
  let isC = rank.z > max(rank.x, rank.y);
  let isB = !isC & (rank.y > rank.x);
  // The odd corner, and those after and before it.
  let odd = pick(a, b, c, isB, isC);
  let after = pick(b, c, a, isB, isC);
  let before = pick(c, a, b, isB, isC);
  let d = select(select(distances, distances.yzx, isB), distances.zxy, isC);
  let near = select(d.xx, d.yz, oddIsOut);
  let far = select(d.yz, d.xx, oddIsOut);
  let p = cutEdge(clipSelect(odd, after, oddIsOut), clipSelect(after, odd, oddIsOut), near.x, far.x, plane);
  let q = cutEdge(clipSelect(odd, before, oddIsOut), clipSelect(before, odd, oddIsOut), near.y, far.y, plane);

  // The polygon, from where the walk from corner 0 first meets it.
  let apex = clipSelect(pick(a, q, q, isB, isC), pick(p, a, a, isB, isC), oddIsOut);
  let second = clipSelect(pick(p, b, c, isB, isC), pick(b, q, b, isB, isC), oddIsOut);
  let third = clipSelect(pick(q, p, p, isB, isC), pick(c, p, q, isB, isC), oddIsOut);
  if hasRoom(row) { writeTriangle(row, source, apex, second, third, vec3f()); }
  if oddIsOut & hasRoom(row + 1u) { writeTriangle(row + 1u, source, apex, third, pick(q, c, p, isB, isC), vec3f()); }
}

fn cutTriangle(primitive: Primitive, polygon: ptr<function, ClipPolygon>, extra: ptr<function, ClipPlanes>) {
  (*polygon).vertices[0] = primitive.corners[0];
  (*polygon).vertices[1] = primitive.corners[1];
  (*polygon).vertices[2] = primitive.corners[2];
  (*polygon).count = 3u;
  clipPolygon(polygon, extra);
}

fn countPieces(vertex: u32) -> u32 {
  var polygon: ClipPolygon;
  var extra = extraPlanes();
  cutTriangle(primitiveAt(vertex), &polygon, &extra);
  return max(polygon.count, 2u) - 2u;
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
fn writePieces(vertex: u32, source: u32, row: u32, count: u32) {
  var primitive = primitiveAt(vertex);
  var polygon: ClipPolygon;
  var extra = extraPlanes();
  for (var tries = 0u; tries <= MOST_LOOSENINGS; tries++) {
    cutTriangle(primitive, &polygon, &extra);
    if (polygon.count != 0u) | (tries == MOST_LOOSENINGS) { break; }
    loosen(&primitive, &extra);
  }
  for (var size = polygon.count; size > count + 2u; size--) { simplify(&polygon); }
  let last = max(polygon.count, 1u) - 1u;
  for (var i = 0u; i < count; i++) {
    let b = polygon.vertices[min(i + 1u, last)];
    let c = polygon.vertices[min(i + 2u, last)];
    if hasRoom(row + i) { writeTriangle(row + i, source, polygon.vertices[0], b, c, primitive.slack); }
  }
}
