// Visits the primitives of a tile that take certain routes. The workgroup first packs them into a list, so that its
// invocations all do the same work: compaction against divergence, as in Wald, "Active Thread Compaction" (2011).

import bindings::{params, scratch};
import constants::{MARK_BITS, STEP, TILE, WORKGROUP};
import cutting::{COUNTS, ROUTES, visit};
import package::hardware::tile_marks::{addMark, storeMarks};
import package::hardware::tile_rows::{firstRowOf, loadMarks, rowsOf};
import package::shared::marks::{EVERY_MARK, MARK, MARKS_PER_WORD, Mark, TILE_WORDS, marksOf};
import package::shared::routes::{UNCUT};
import package::shared::tile::{groupIndex, openTile};

var<workgroup> listed: array<u32, TILE>;
var<workgroup> listLength: atomic<u32>;
var<workgroup> sharedLength: u32;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let index = groupIndex(group, groups);
  if index >= params.tiles { return; }
  for (var i = local; i < TILE_WORDS; i += WORKGROUP) {
    let routes = scratch[marksOf(index) + TILE_WORDS + i] & (ROUTES * EVERY_MARK);
    for (var place = 0u; (place < MARKS_PER_WORD) & (routes != 0u); place++) {
      let route = (routes >> (place * MARK_BITS)) & MARK;
      if route != UNCUT { listed[atomicAdd(&listLength, 1u)] = (i * MARKS_PER_WORD + place) * (MARK + 1u) + route; }
    }
  }
  workgroupBarrier();
  if local == 0u { sharedLength = atomicLoad(&listLength); }
  let count = workgroupUniformLoad(&sharedLength);
  if count == 0u { return; }

  if !COUNTS { loadMarks(index, local); }
  let tile = openTile(index);
  for (var i = local; i < count; i += WORKGROUP) {
    let element = listed[i] / (MARK + 1u);
    let found = Mark(rowsOf(element), listed[i] & MARK);
    let rows = visit(tile.vertex + element * STEP, tile.source + element, firstRowOf(element), found);
    if COUNTS { addMark(element, rows); }
  }
  if COUNTS { storeMarks(index, local, true); }
}
