// Reads an app's vertices: in any format, at any stride and offset, and through indices of INDEX_BITS bits unless that is 0.

import bindings::{indices, params, vertexWords};
import constants::{CORNERS, HOMOGENEOUS, INDEX_BITS, INPUT_STEP, NAN, NORMALIZED, QUANTIZED, SIGNED};

fn hasInput() -> bool {
  return (arrayLength(&vertexWords) != 0u) & (INDEX_BITS == 0u || arrayLength(&indices) != 0u);
}

// A count may have been copied from a buffer of the app's, so it is held to what the host checked.
fn elementsInCopy() -> u32 {
  return (max(min(params.length, params.mostLength), CORNERS - INPUT_STEP) - (CORNERS - INPUT_STEP)) / INPUT_STEP;
}

// Of `count` elements from `source` on, those that the input has, less the `first`.
fn elementsLeft(source: u32, count: u32, first: u32) -> u32 {
  let end = elementsInCopy() * min(params.copies, params.mostCopies);
  let present = min(count, end - min(source, end));
  return present - min(first, present);
}

// Two 16-bit components, as glTF's accessors define them.
fn dequantize(word: u32) -> vec2f {
  if NORMALIZED { return select(unpack2x16unorm(word), unpack2x16snorm(word), SIGNED); }
  if SIGNED { return vec2f(bitcast<vec2i>(vec2u(word << 16u, word)) >> vec2u(16u)); }
  return vec2f(vec2u(word & 0xffffu, word >> 16u));
}

fn fetch(i: u32) -> vec4u {
  var index = i;
  let place = params.firstIndex + i;
  if INDEX_BITS == 32u { index = indices[place]; }
  if INDEX_BITS == 16u { index = (indices[place / 2u] >> (16u * (place % 2u))) & 0xffffu; }
  // An index out of range reads as a vertex that is not finite.
  if INDEX_BITS != 0u && index >= min(params.vertices, params.mostVertices) { return vec4u(NAN); }
  let at = params.offset + index * params.stride;
  if QUANTIZED { return bitcast<vec4u>(vec4f(dequantize(vertexWords[at]), dequantize(vertexWords[at + 1u]).x, 0.0)); }
  var w = 0u;
  if HOMOGENEOUS { w = vertexWords[at + 3u]; }
  return vec4u(vertexWords[at], vertexWords[at + 1u], vertexWords[at + 2u], w);
}
