// A triangle that crosses a plane is cut twice, to count its pieces and to write them, so that no memory
// is held for the worst case. KEEP_FACING is 1 to keep front faces, -1 for back faces, and 0 for both.

fn cutTriangle(primitive: Primitive, polygon: ptr<function, ClipPolygon>) {
  (*polygon).vertices[0] = primitive.corners[0];
  (*polygon).vertices[1] = primitive.corners[1];
  (*polygon).vertices[2] = primitive.corners[2];
  (*polygon).count = 3u;
  var extra = extraPlanes();
  clipPolygon(polygon, &extra);
}

fn tally(vertex: u32) -> u32 {
  let primitive = classify(vertex);
  if primitive.rejected { return 0u; }
  if KEEP_FACING != 0.0 {
    let c = primitive.corners;
    if KEEP_FACING * clipFacing(c[0].position, c[1].position, c[2].position) <= 0.0 { return 0u; }
  }
  if primitive.whole { return 1u; }
  var polygon: ClipPolygon;
  cutTriangle(primitive, &polygon);
  return max(polygon.count, 2u) - 2u;
}

fn writeTriangle(row: u32, source: u32, a: ClipVertex, b: ClipVertex, c: ClipVertex) {
  if !hasRoom(row) { return; }
  writeCorner(row, 0u, a);
  writeCorner(row, 1u, b);
  writeCorner(row, 2u, c);
  sources[row] = source;
}

// Drops the vertex at the start of the shortest edge.
fn simplify(polygon: ptr<function, ClipPolygon>) {
  let size = (*polygon).count;
  var shortest = 0u;
  var least = 4.0;
  for (var i = 0u; i < size; i++) {
    let span = distance((*polygon).vertices[i].weights, (*polygon).vertices[(i + 1u) % size].weights);
    shortest = select(shortest, i, span < least);
    least = min(least, span);
  }
  for (var i = shortest; i + 1u < size; i++) { (*polygon).vertices[i] = (*polygon).vertices[i + 1u]; }
  (*polygon).count = size - 1u;
}

// Writes exactly `count` triangles. A compiler may round this kernel differently from the one that counted,
// which doubles or merges a vertex that lies on a plane; then that vertex is dropped, or the last repeated.
fn emit(vertex: u32, source: u32, row: u32, count: u32) {
  let primitive = classify(vertex);
  if primitive.whole && count == 1u {
    writeTriangle(row, source, primitive.corners[0], primitive.corners[1], primitive.corners[2]);
    return;
  }
  var polygon: ClipPolygon;
  cutTriangle(primitive, &polygon);
  while polygon.count > count + 2u { simplify(&polygon); }
  let last = max(polygon.count, 1u) - 1u;
  for (var i = 0u; i < count; i++) {
    writeTriangle(row + i, source, polygon.vertices[0], polygon.vertices[min(i + 1u, last)], polygon.vertices[min(i + 2u, last)]);
  }
}
