// One invocation walks the marked elements of a tile. A single loop over all its words keeps
// the invocations that share a SIMD register equally busy.

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let index = tileIndex(group, groups, local);
  if index >= params.tiles { return; }
  var row = offsets[index];
  let end = min(offsets[index + 1u], params.firstRow + params.capacity);
  if row >= end || end <= params.firstRow { return; }
  let tile = openTile(index);
  var word = 0u;
  var next = 0u;
  while row < end {
    if word == 0u {
      if next == TILE_WORDS { return; }
      word = marks[index * TILE_WORDS + next];
      next++;
    }
    if word != 0u {
      let i = firstTrailingBit(word) / MARK_BITS;
      let rows = select((word >> (i * MARK_BITS)) & MARK, 1u, MARK_BITS == 1u);
      word &= ~(MARK << (i * MARK_BITS));
      let element = (next - 1u) * MARKS_PER_WORD + i;
      emit(tile.vertex + element * STEP, tile.source + element, row - params.firstRow, rows);
      row += rows;
    }
  }
}
