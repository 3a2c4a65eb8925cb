// Writes the pieces that count.wgsl counted.

import operation::{writePieces};
import package::shared::marks::{Mark};
import package::shared::routes::{ANY_PLANES};

const ROUTES = ANY_PLANES;
const COUNTS = false;

fn visit(vertex: u32, source: u32, row: u32, found: Mark) -> u32 {
  if found.rows != 0u { writePieces(vertex, source, row, found.rows); }
  return 0u;
}
