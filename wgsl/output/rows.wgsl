// Where clipped triangles go in `clipTriangles`: into the result's rows.

import bindings::{screen, sources, weights};
import package::shared::clip::{ClipVertex};
import package::shared::primitive::{writeCorner};

fn hasOutput() -> bool {
  return min(arrayLength(&screen), min(arrayLength(&sources), arrayLength(&weights))) != 0u;
}

fn writeTriangle(row: u32, source: u32, a: ClipVertex, b: ClipVertex, c: ClipVertex, slack: vec3f) {
  writeCorner(row, 0u, a, slack);
  writeCorner(row, 1u, b, slack);
  writeCorner(row, 2u, c, slack);
  sources[row] = source;
}
