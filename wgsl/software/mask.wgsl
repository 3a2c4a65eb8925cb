// The mask of a stream compaction. One invocation walks a whole tile: a software adapter pays dearly for each barrier.

import bindings::{params, scratch};
import constants::{STEP, WORKGROUP};
import operation::{classify};
import package::shared::marks::{MARK, MARKS_PER_WORD, ROUTED, TILE_WORDS, marksOf, sumOfMarks};
import package::shared::tile::{openTile, tileIndex};

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let index = tileIndex(group, groups, local);
  if (index >= params.tiles) | (arrayLength(&scratch) == 0u) { return; }
  let tile = openTile(index);
  var at = marksOf(index);
  var rows = 0u;
  for (var first = 0u; first < tile.count; first += MARKS_PER_WORD) {
    let count = min(MARKS_PER_WORD, tile.count - first);
    var marks = 0u;
    var routes = 0u;
    // A CPU shifts lane by lane, but multiplies all its lanes at once.
    var place = 1u;
    for (var i = 0u; i < count; i++) {
      let found = classify(tile.vertex + (first + i) * STEP);
      marks |= found.rows * place;
      if ROUTED { routes |= found.route * place; }
      place *= MARK + 1u;
    }
    scratch[at] = marks;
    if ROUTED { scratch[at + TILE_WORDS] = routes; }
    at++;
    rows += sumOfMarks(marks);
  }
  scratch[index] = rows;
}
