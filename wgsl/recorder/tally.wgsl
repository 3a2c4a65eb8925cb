// The draw arguments of a transform whose count only the device knows.

import bindings::{draw, params, spans};
import input::{elementsLeft};
import structs::{Draw};

@compute @workgroup_size(1)
fn main() {
  let needed = elementsLeft(spans[0].source, params.covered, 0u);
  draw = Draw(min(needed, params.capacity), 1u, 0u, 0u, needed);
}
