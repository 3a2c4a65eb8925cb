// Reads packed x, y, z.

import bindings::{packedVertices};

fn hasInput() -> bool {
  return arrayLength(&packedVertices) != 0u;
}

// Of a span's `count` elements, those from its `first` on.
fn elementsLeft(source: u32, count: u32, first: u32) -> u32 {
  return count - first;
}

fn fetch(i: u32) -> vec4u {
  let v = packedVertices[i];
  return vec4u(v.x, v.y, v.z, 0u);
}
