// An element's row is its tile's first, plus the marks before its own: a prefix sum in two levels.

import bindings::{params, scratch};
import constants::{MARK_BITS, WORKGROUP};
import package::shared::marks::{MARK, MARKS_PER_WORD, TILE_WORDS, marksOf, sumOfMarks};

const GROUP = 8u;

var<workgroup> markWords: array<u32, TILE_WORDS>;
var<workgroup> groupRows: array<u32, TILE_WORDS / GROUP>;
var<workgroup> wordStarts: array<u32, TILE_WORDS>;

fn loadMarks(index: u32, local: u32) {
  let marks = marksOf(index);
  for (var i = local; i < TILE_WORDS; i += WORKGROUP) { markWords[i] = scratch[marks + i]; }
  if local < TILE_WORDS / GROUP {
    var sum = 0u;
    for (var i = 0u; i < GROUP; i++) { sum += sumOfMarks(scratch[marks + local * GROUP + i]); }
    groupRows[local] = sum;
  }
  workgroupBarrier();
  for (var i = local; i < TILE_WORDS; i += WORKGROUP) {
    var start = scratch[index] - params.firstRow;
    for (var before = 0u; before < i / GROUP; before++) { start += groupRows[before]; }
    for (var before = i - i % GROUP; before < i; before++) { start += sumOfMarks(markWords[before]); }
    wordStarts[i] = start;
  }
  workgroupBarrier();
}

fn rowsOf(element: u32) -> u32 {
  return (markWords[element / MARKS_PER_WORD] >> (element % MARKS_PER_WORD * MARK_BITS)) & MARK;
}

fn firstRowOf(element: u32) -> u32 {
  let before = (1u << (element % MARKS_PER_WORD * MARK_BITS)) - 1u;
  return wordStarts[element / MARKS_PER_WORD] + sumOfMarks(markWords[element / MARKS_PER_WORD] & before);
}
