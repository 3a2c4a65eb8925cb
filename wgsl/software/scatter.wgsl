// The scatter of a stream compaction. One invocation walks the marked elements of a tile. A single loop over all its
// words keeps the invocations that share a SIMD register equally busy.

import bindings::{params, scratch};
import constants::{MARK_BITS, STEP, WORKGROUP};
import operation::{hasOutput, writeRow};
import package::shared::bits::{lowestBit};
import package::shared::marks::{MARK, MARKS_PER_WORD, TILE_WORDS, marksOf};
import package::shared::tile::{openTile, tileIndex};

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let index = tileIndex(group, groups, local);
  if index >= params.tiles { return; }
  let firstRow = params.firstRow;
  let capacity = params.capacity;
  var row = scratch[index];
  let end = min(scratch[index + 1u], firstRow + capacity);
  let tile = openTile(index);
  // No array is empty. Their lengths are asked for ahead of the loop for the reason that openTile gives.
  if (row >= end) | (end <= firstRow) | (tile.count == 0u) | !hasOutput() { return; }
  let marks = marksOf(index);
  var word = 0u;
  var next = 0u;
  // Each step takes a word or clears a bit.
  while (row < end) & ((word != 0u) | (next < TILE_WORDS)) {
    if word == 0u {
      word = scratch[marks + next];
      next++;
    }
    if word != 0u {
      let i = lowestBit(word) / MARK_BITS;
      var rows = 1u;
      if MARK_BITS == 1u {
        // No shift: a CPU does those lane by lane.
        word &= word - 1u;
      } else {
        rows = (word >> (i * MARK_BITS)) & MARK;
        word &= ~(MARK << (i * MARK_BITS));
      }
      let element = (next - 1u) * MARKS_PER_WORD + i;
      if row - firstRow < capacity { writeRow(tile.vertex + element * STEP, tile.source + element, row - firstRow); }
      row += rows;
    }
  }
}
