// Reads vertices at any stride and offset, through indices of INDEX_BITS bits unless that is 0.

import bindings::{indices, params, vertexWords};
import constants::{INDEX_BITS, NAN};

fn hasInput() -> bool {
  return (arrayLength(&vertexWords) != 0u) & (INDEX_BITS == 0u || arrayLength(&indices) != 0u);
}

fn fetch(i: u32) -> vec3u {
  var index = i;
  let place = params.firstIndex + i;
  if INDEX_BITS == 32u { index = indices[place]; }
  if INDEX_BITS == 16u { index = (indices[place / 2u] >> (16u * (place % 2u))) & 0xffffu; }
  // An index out of range reads as a vertex that is not finite.
  if INDEX_BITS != 0u && index >= params.vertices { return vec3u(NAN); }
  let at = params.offset + index * params.stride;
  return vec3u(vertexWords[at], vertexWords[at + 1u], vertexWords[at + 2u]);
}
