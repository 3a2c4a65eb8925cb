// Where clipped triangles go in `rasterizeTriangles`: into `pieces`, snapped to subpixels. The view is a keyed one.

import bindings::{params, pieces};
import constants::{SUBPIXELS};
import structs::{Piece};
import package::shared::clip::{ClipVertex};
import package::shared::primitive::{cutRowOf};

fn hasOutput() -> bool {
  return arrayLength(&pieces) != 0u;
}

fn writeTriangle(row: u32, source: u32, a: ClipVertex, b: ClipVertex, c: ClipVertex, slack: vec3f) {
  let corners = transpose(mat3x4f(cutRowOf(a, slack), cutRowOf(b, slack), cutRowOf(c, slack)));
  let xs = vec3i(round(corners[0] * SUBPIXELS));
  let ys = vec3i(round(corners[1] * SUBPIXELS));
  pieces[row] = Piece(xs, params.firstSource + source, ys, corners[2], 1.0 / corners[3]);
}
