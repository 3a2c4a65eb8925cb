// The scatter of a stream compaction.
// One invocation walks the marked elements of a tile. A single loop over all its words keeps
// the invocations that share a SIMD register equally busy.

import bindings::{marks, offsets, params, screen, sources};
import constants::{MARK_BITS, STEP, WORKGROUP};
import operation::{writeRows};
import package::shared::marks::{MARK, MARKS_PER_WORD, TILE_WORDS};
import package::shared::tile::{openTile, tileIndex};

// firstTrailingBit, which a CPU would do in five shifts, each lane by lane. A power of two converts exactly.
fn lowestBit(word: u32) -> u32 {
  let power = f32(bitcast<i32>(word & (0u - word)));
  return ((bitcast<u32>(power) >> 23u) & 0xffu) - 127u;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let index = tileIndex(group, groups, local);
  if index >= params.tiles { return; }
  let firstRow = params.firstRow;
  var row = offsets[index];
  let end = min(offsets[index + 1u], firstRow + params.capacity);
  let tile = openTile(index);
  // None of these is 0. They are asked for ahead of the loop for the reason that openTile gives.
  let least = min(min(tile.count, arrayLength(&marks)), min(arrayLength(&screen), arrayLength(&sources)));
  if (row >= end) | (end <= firstRow) | (least == 0u) { return; }
  var word = 0u;
  var next = 0u;
  while (row < end) & ((word != 0u) | (next < TILE_WORDS)) {
    if word == 0u {
      word = marks[index * TILE_WORDS + next];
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
      writeRows(tile.vertex + element * STEP, tile.source + element, row - firstRow, rows);
      row += rows;
    }
  }
}
