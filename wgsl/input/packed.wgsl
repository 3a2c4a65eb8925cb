// Reads packed x, y, z.

import bindings::{packedVertices};

fn hasInput() -> bool {
  return arrayLength(&packedVertices) != 0u;
}

fn fetch(i: u32) -> vec3u {
  let v = packedVertices[i];
  return vec3u(v.x, v.y, v.z);
}
