// The mask of a stream compaction.
// A workgroup takes a tile, neighbouring invocations reading neighbouring elements.
// The package `marking` is ballot.wgsl or atomic.wgsl.

import bindings::{marks, offsets, params};
import constants::{STEP, WORKGROUP};
import marking::{Invocation, mark};
import operation::{countRows};
import package::hardware::tile_marks::{tileMarks};
import package::shared::marks::{TILE_WORDS, sumOfMarks};
import package::shared::tile::{groupIndex, openTile};

var<workgroup> total: atomic<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, invocation: Invocation) {
  let index = groupIndex(group, groups);
  if index >= params.tiles { return; }
  let tile = openTile(index);
  for (var first = 0u; first < tile.count; first += WORKGROUP) {
    let element = first + invocation.local;
    var count = 0u;
    if element < tile.count { count = countRows(tile.vertex + element * STEP); }
    mark(element, count, invocation);
  }
  workgroupBarrier();
  for (var i = invocation.local; i < TILE_WORDS; i += WORKGROUP) {
    let word = atomicLoad(&tileMarks[i]);
    marks[index * TILE_WORDS + i] = word;
    atomicAdd(&total, sumOfMarks(word));
  }
  workgroupBarrier();
  if invocation.local == 0u { offsets[index] = atomicLoad(&total); }
}
