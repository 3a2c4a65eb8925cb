// The mask of a stream compaction. A workgroup takes a tile, neighbouring invocations reading neighbouring elements.
// The package `marking` is ballot.wgsl or atomic.wgsl.

import bindings::{params};
import constants::{STEP, TILE, WORKGROUP};
import marking::{Invocation, mark};
import operation::{classify};
import package::hardware::tile_marks::{addMark, storeMarks};
import package::shared::marks::{Mark, ROUTED};
import package::shared::tile::{groupIndex, openTile};

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, invocation: Invocation) {
  let index = groupIndex(group, groups);
  if index >= params.tiles { return; }
  let tile = openTile(index);
  for (var first = 0u; first < tile.count; first += WORKGROUP) {
    let element = first + invocation.local;
    var found = Mark();
    if element < tile.count { found = classify(tile.vertex + element * STEP); }
    mark(element, found.rows, invocation);
    if ROUTED { addMark(TILE + element, found.route); }
  }
  storeMarks(index, invocation.local, false);
}
