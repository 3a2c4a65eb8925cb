// Ordered stream compaction is mask, scan, scatter: Billeter, Olsson and Assarsson, "Efficient Stream Compaction on
// Wide SIMD Many-Core Architectures" (2009).
// The mask holds each element's number of output rows in MARK_BITS bits. An operation supplies `countRows`, which
// gives that number, and `writeRows`, which writes the rows.
// `offsets` holds each tile's rows. The scan turns them into each tile's first row, and appends the total.

import bindings::{params};
import constants::{MARK_BITS, TILE};
import package::shared::vertex::{visibleRowOf};

const MARKS_PER_WORD = 32u / MARK_BITS;
const TILE_WORDS = TILE / MARKS_PER_WORD;
const MARK = (1u << MARK_BITS) - 1u;

fn sumOfMarks(word: u32) -> u32 {
  if MARK_BITS == 1u { return countOneBits(word); }
  let pairs = (word & 0x0f0f0f0fu) + ((word >> 4u) & 0x0f0f0f0fu);
  return (pairs * 0x01010101u) >> 24u;
}

// The output holds `capacity` rows from `firstRow` on. `writeRows` gets rows counted from there,
// in wrapping arithmetic, so that one comparison guards both ends.
fn hasRoom(row: u32) -> bool {
  return row < params.capacity;
}

// The row of a vertex that mask found visible. Scatter may round its w to 0 or below.
fn markedRowOf(position: vec4f) -> vec4f {
  return visibleRowOf(vec4f(position.xyz, max(position.w, 0x1p-126f)));
}
