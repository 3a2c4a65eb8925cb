// The scatter of a stream compaction. A workgroup takes a tile.

import bindings::{params};
import constants::{STEP, WORKGROUP};
import operation::{writeRow};
import package::hardware::tile_rows::{firstRowOf, loadMarks, rowsOf};
import package::shared::marks::{hasRoom};
import package::shared::tile::{groupIndex, openTile};

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let index = groupIndex(group, groups);
  if index >= params.tiles { return; }
  loadMarks(index, local);
  let tile = openTile(index);
  for (var element = local; element < tile.count; element += WORKGROUP) {
    let row = firstRowOf(element);
    if (rowsOf(element) != 0u) & hasRoom(row) { writeRow(tile.vertex + element * STEP, tile.source + element, row); }
  }
}
