// The marks of the open tile, which its workgroup gathers before it stores them.

import bindings::{scratch};
import constants::{MARK_BITS, WORKGROUP};
import package::shared::marks::{MARKS_PER_WORD, ROUTED, TILE_WORDS, marksOf, sumOfMarks};

// The tile's routes follow its marks, as in `scratch`.
var<workgroup> tileMarks: array<atomic<u32>, 2u * TILE_WORDS>;
var<workgroup> tileRows: atomic<u32>;

fn addMark(element: u32, value: u32) {
  if value != 0u { atomicOr(&tileMarks[element / MARKS_PER_WORD], value << (element % MARKS_PER_WORD * MARK_BITS)); }
}

// Stores the marks and their sum, or adds them to what is stored.
fn storeMarks(index: u32, local: u32, adding: bool) {
  workgroupBarrier();
  let marks = marksOf(index);
  for (var i = local; i < TILE_WORDS; i += WORKGROUP) {
    var word = atomicLoad(&tileMarks[i]);
    if adding { word |= scratch[marks + i]; }
    scratch[marks + i] = word;
    if word != 0u { atomicAdd(&tileRows, sumOfMarks(word)); }
    if ROUTED & !adding { scratch[marks + TILE_WORDS + i] = atomicLoad(&tileMarks[TILE_WORDS + i]); }
  }
  workgroupBarrier();
  if local == 0u { scratch[index] = atomicLoad(&tileRows); }
}
