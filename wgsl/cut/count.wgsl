// Counts the pieces of the primitives that need the general clipper, ahead of the scan.

import operation::{countPieces};
import package::shared::marks::{Mark};
import package::shared::routes::{ANY_PLANES};

const ROUTES = ANY_PLANES;
// Whether what `visit` gives is added to the marks.
const COUNTS = true;

fn visit(vertex: u32, source: u32, row: u32, found: Mark) -> u32 {
  return countPieces(vertex);
}
