fn cutSegment(vertex: u32, a: ptr<function, ClipVertex>, b: ptr<function, ClipVertex>) -> bool {
  let primitive = classify(vertex);
  *a = primitive.corners[0];
  *b = primitive.corners[1];
  if primitive.rejected | primitive.whole { return primitive.whole; }
  var extra = extraPlanes();
  return clipSegment(a, b, &extra);
}

fn tally(vertex: u32) -> u32 {
  var a: ClipVertex;
  var b: ClipVertex;
  return u32(cutSegment(vertex, &a, &b));
}

fn emit(vertex: u32, source: u32, row: u32, count: u32) {
  if !hasRoom(row) { return; }
  var a: ClipVertex;
  var b: ClipVertex;
  _ = cutSegment(vertex, &a, &b);
  writeCorner(row, 0u, a);
  writeCorner(row, 1u, b);
  sources[row] = source;
}
