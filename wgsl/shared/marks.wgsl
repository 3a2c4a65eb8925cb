// Ordered stream compaction is mask, scan, scatter: Billeter, Olsson and Assarsson, "Efficient Stream Compaction on
// Wide SIMD Many-Core Architectures" (2009). An operation supplies `classify`, which gives an element's mark, and
// `writeRow`, which writes the first row of a marked one.
//
// `scratch` starts with each tile's rows, which the scan turns into each tile's first row and the total. Then each tile
// has TILE_WORDS of marks, and for primitives as many of routes.

import bindings::{params};
import constants::{ANY_LENS, CORNERS, MARK_BITS, TILE};
import package::shared::any_lens::{isRadial};
import package::shared::vertex::{visibleRowOf};

struct Mark {
  // The element's output rows, in MARK_BITS bits.
  rows: u32,
  // How it is cut: see routes.wgsl.
  route: u32,
}

const MARKS_PER_WORD = 32u / MARK_BITS;
const TILE_WORDS = TILE / MARKS_PER_WORD;
const MARK = (1u << MARK_BITS) - 1u;
// Times a mark, this repeats it through a word.
const EVERY_MARK = 0xffffffffu / MARK;
const ROUTED = CORNERS > 1u;

// Where a tile's marks start. Its routes follow them.
fn marksOf(tile: u32) -> u32 {
  return params.tiles + 1u + tile * select(TILE_WORDS, 2u * TILE_WORDS, ROUTED);
}

fn sumOfMarks(word: u32) -> u32 {
  if MARK_BITS == 1u { return countOneBits(word); }
  if MARK_BITS == 16u { return (word & MARK) + (word >> 16u); }
  let pairs = (word & 0x0f0f0f0fu) + ((word >> 4u) & 0x0f0f0f0fu);
  return (pairs * 0x01010101u) >> 24u;
}

// The output holds `capacity` rows from `firstRow` on. Rows are counted from there, in wrapping arithmetic, so that
// one comparison guards both ends.
fn hasRoom(row: u32) -> bool {
  return row < params.capacity;
}

// The row of a vertex that mask found visible. Another kernel may round its w to 0 or below.
fn markedRowOf(position: vec4f) -> vec4f {
  if ANY_LENS && isRadial() { return visibleRowOf(position); }
  return visibleRowOf(vec4f(position.xyz, max(position.w, 0x1p-126f)));
}
