// One invocation walks the marked elements of a tile. A single loop over all its words keeps
// the invocations that share a SIMD register equally busy.

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let index = tileIndex(group, groups, local);
  if index >= params.tiles { return; }
  let firstRow = params.firstRow;
  var row = offsets[index];
  let end = min(offsets[index + 1u], firstRow + params.capacity);
  if row >= end || end <= firstRow { return; }
  let tile = openTile(index);
  var word = 0u;
  var next = 0u;
  while (row < end) & ((word != 0u) | (next < TILE_WORDS)) {
    if word == 0u {
      word = marks[index * TILE_WORDS + next];
      next++;
    }
    if word != 0u {
      let i = firstTrailingBit(word) / MARK_BITS;
      var rows = 1u;
      if MARK_BITS == 1u {
        // No shift: a CPU does those lane by lane.
        word &= word - 1u;
      } else {
        rows = (word >> (i * MARK_BITS)) & MARK;
        word &= ~(MARK << (i * MARK_BITS));
      }
      let element = (next - 1u) * MARKS_PER_WORD + i;
      emit(tile.vertex + element * STEP, tile.source + element, row - firstRow, rows);
      row += rows;
    }
  }
}
