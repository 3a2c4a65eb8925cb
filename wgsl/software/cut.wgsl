// Visits the primitives of a tile that take certain routes, in one invocation. A CPU adapter runs both sides of a
// branch, so the loop steps from one such primitive straight to the next.

import bindings::{params, scratch};
import constants::{MARK_BITS, STEP, TILE, WORKGROUP};
import cutting::{COUNTS, ROUTES, visit};
import package::shared::bits::{lowestBit};
import package::shared::marks::{EVERY_MARK, MARK, MARKS_PER_WORD, Mark, TILE_WORDS, marksOf, sumOfMarks};
import package::shared::tile::{openTile, tileIndex};

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let index = tileIndex(group, groups, local);
  if index >= params.tiles { return; }
  let tile = openTile(index);
  let first = marksOf(index);
  let words = (tile.count + MARKS_PER_WORD - 1u) / MARKS_PER_WORD;
  // Of the word before `next`: the routes still to visit, the marks, and the first row.
  var routes = 0u;
  var marks = 0u;
  var start = scratch[index] - params.firstRow;
  var next = 0u;
  var added = 0u;
  for (var visits = 0u; visits < TILE; visits++) {
    for (; (routes == 0u) & (next < words); next++) {
      routes = scratch[first + TILE_WORDS + next] & (ROUTES * EVERY_MARK);
      if !COUNTS {
        start += sumOfMarks(marks);
        marks = scratch[first + next];
      }
    }
    if routes == 0u { break; }
    let i = lowestBit(routes) / MARK_BITS;
    let shift = i * MARK_BITS;
    let found = Mark((marks >> shift) & MARK, (routes >> shift) & MARK);
    routes &= ~(MARK << shift);
    let element = (next - 1u) * MARKS_PER_WORD + i;
    let row = start + sumOfMarks(marks & ((1u << shift) - 1u));
    let rows = visit(tile.vertex + element * STEP, tile.source + element, row, found);
    if COUNTS {
      scratch[first + next - 1u] |= rows << shift;
      added += rows;
    }
  }
  if COUNTS { scratch[index] += added; }
}
