@group(0) @binding(6) var<storage, read_write> rows: array<vec4f>;
@group(0) @binding(7) var<storage, read_write> sources: array<u32>;

fn tally(vertex: u32) -> u32 {
  return u32(isVisible(transformVertex(vertex)));
}

fn emit(vertex: u32, source: u32, row: u32, count: u32) {
  if hasRoom(row) {
    rows[row] = markedRowOf(transformVertex(vertex).position);
    sources[row] = source;
  }
}
