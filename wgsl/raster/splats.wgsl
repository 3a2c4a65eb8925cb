// The points that may have won a pixel, kept in `scratch` so that each is projected once. Every invocation has a list
// of its own, so none needs an atomic; the lists of a tile interleave, so neighbours read neighbouring words.

import bindings::{scratch};
import constants::{LANES, SQUARES, TILE};

// A word for the length of each list, then a plane for each field of a splat.
const SPLAT_CORNER = LANES;
const SPLAT_SIZE = SPLAT_CORNER + TILE;
const SPLAT_KEY = SPLAT_SIZE + TILE;
const SPLAT_SOURCE = SPLAT_KEY + TILE;
const SPLAT_DEPTH = SPLAT_SOURCE + TILE;
const SPLAT_W = SPLAT_DEPTH + TILE;

// Where an invocation's list has its length. Splat k has its fields from k * LANES further on.
fn listOf(tile: u32, local: u32) -> u32 {
  return tile * (SPLAT_W + TILE) + local % LANES;
}

// The columns and rows that a splat covers.
fn sizeOf(at: u32) -> vec2u {
  if !SQUARES { return vec2u(1u); }
  let size = scratch[at + SPLAT_SIZE];
  return vec2u(size & 0xffffu, size >> 16u);
}
