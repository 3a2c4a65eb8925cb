// Ordered compaction is mask, scan, scatter. The mask holds each element's number of output rows in
// MARK_BITS bits. An operation supplies `tally`, which gives that number, and `emit`, which writes the rows.

@group(0) @binding(4) var<storage, read_write> marks: array<u32>;
// Each tile's rows. The scan turns them into each tile's first row, and appends the total.
@group(0) @binding(5) var<storage, read_write> offsets: array<u32>;

const MARKS_PER_WORD = 32u / MARK_BITS;
const TILE_WORDS = TILE / MARKS_PER_WORD;
const MARK = (1u << MARK_BITS) - 1u;

fn sumOfMarks(word: u32) -> u32 {
  if MARK_BITS == 1u { return countOneBits(word); }
  let pairs = (word & 0x0f0f0f0fu) + ((word >> 4u) & 0x0f0f0f0fu);
  return (pairs * 0x01010101u) >> 24u;
}

// The output holds `capacity` rows from `firstRow` on. `emit` gets rows counted from there,
// in wrapping arithmetic, so that one comparison guards both ends.
fn hasRoom(row: u32) -> bool {
  return row < params.capacity;
}

// The row of a vertex that mask found visible. Scatter may round its w to 0 or below.
fn markedRowOf(position: vec4f) -> vec4f {
  return visibleRowOf(vec4f(position.xyz, max(position.w, 0x1p-126f)));
}
