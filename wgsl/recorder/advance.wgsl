// Moves a span on by the tiles of one dispatch, so that one compute pass can draw window after window.

import bindings::{movingSpan, params};
import constants::{STEP, TILE};

@compute @workgroup_size(1)
fn main() {
  let done = min(params.tiles * TILE, movingSpan.count);
  movingSpan.count -= done;
  movingSpan.vertex += done * STEP;
  movingSpan.source += done;
}
