// The scatter of a stream compaction.
// A workgroup takes a tile. An element's row is the tile's first, plus the marks before its own.

import bindings::{marks, offsets, params};
import constants::{MARK_BITS, STEP, WORKGROUP};
import operation::{writeRows};
import package::shared::marks::{MARK, MARKS_PER_WORD, TILE_WORDS, sumOfMarks};
import package::shared::tile::{groupIndex, openTile};

var<workgroup> words: array<u32, TILE_WORDS>;
var<workgroup> starts: array<u32, TILE_WORDS>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let index = groupIndex(group, groups);
  if index >= params.tiles { return; }
  for (var i = local; i < TILE_WORDS; i += WORKGROUP) { words[i] = marks[index * TILE_WORDS + i]; }
  workgroupBarrier();
  for (var i = local; i < TILE_WORDS; i += WORKGROUP) {
    var start = offsets[index] - params.firstRow;
    for (var before = 0u; before < i; before++) { start += sumOfMarks(words[before]); }
    starts[i] = start;
  }
  workgroupBarrier();

  let tile = openTile(index);
  for (var element = local; element < tile.count; element += WORKGROUP) {
    let word = words[element / MARKS_PER_WORD];
    let shift = element % MARKS_PER_WORD * MARK_BITS;
    let rows = (word >> shift) & MARK;
    if rows != 0u {
      let row = starts[element / MARKS_PER_WORD] + sumOfMarks(word & ((1u << shift) - 1u));
      writeRows(tile.vertex + element * STEP, tile.source + element, row, rows);
    }
  }
}
