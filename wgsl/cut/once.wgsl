// Writes the primitives that cross one plane, which is nearly all that cross any.

import operation::{writeOneCut};
import package::shared::marks::{Mark};
import package::shared::routes::{ONE_PLANE, planeOf};

const ROUTES = ONE_PLANE;
const COUNTS = false;

fn visit(vertex: u32, source: u32, row: u32, found: Mark) -> u32 {
  writeOneCut(vertex, source, row, found.rows, planeOf(found.route));
  return 0u;
}
