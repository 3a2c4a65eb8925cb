// The mask of a stream compaction.
// One invocation walks a whole tile: a software adapter pays dearly for each barrier.

import bindings::{marks, offsets, params};
import constants::{STEP, WORKGROUP};
import operation::{countRows};
import package::shared::marks::{MARK, MARKS_PER_WORD, TILE_WORDS, sumOfMarks};
import package::shared::tile::{openTile, tileIndex};

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let index = tileIndex(group, groups, local);
  if index >= params.tiles { return; }
  let tile = openTile(index);
  var rows = 0u;
  for (var first = 0u; first < tile.count; first += MARKS_PER_WORD) {
    let count = min(MARKS_PER_WORD, tile.count - first);
    var word = 0u;
    // A CPU shifts lane by lane, but multiplies all its lanes at once.
    var place = 1u;
    for (var i = 0u; i < count; i++) {
      word |= countRows(tile.vertex + (first + i) * STEP) * place;
      place *= MARK + 1u;
    }
    marks[index * TILE_WORDS + first / MARKS_PER_WORD] = word;
    rows += sumOfMarks(word);
  }
  offsets[index] = rows;
}
