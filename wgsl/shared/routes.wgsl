// Trivial accept and reject by outcodes, as in Cohen-Sutherland. Most primitives need no more, so those that cross a
// plane are listed by a route of four bits, and cut in dispatches of their own.

import constants::{CLIP_OUT_NOT_FINITE, CLIP_OUT_Z_HIGH};
import package::shared::bits::{lowestBit};

const UNCUT = 0u;
// Routes 1 to 6 cross that one of the six planes alone, in the order of outcode bits: their rows are known at once.
const ONE_PLANE = 7u;
// Any other primitive is cut twice, to count its pieces and to write them, so no memory is held for the worst case.
const ANY_PLANES = 8u;

// The route of a primitive whose corners' outcodes have the bits `some` between them.
fn routeOf(some: u32) -> u32 {
  let single = ((some & (some - 1u)) == 0u) & (some <= CLIP_OUT_Z_HIGH);
  return select(select(ANY_PLANES, lowestBit(some) + 1u, single), UNCUT, some == 0u);
}

// Wholly outside one plane, or not finite.
fn isRejected(every: u32, some: u32) -> bool {
  return (every | (some & CLIP_OUT_NOT_FINITE)) != 0u;
}

// The plane of a route, in the order of cutting, where near and far come first.
fn planeOf(route: u32) -> u32 {
  return select(route + 1u, route - 5u, route > 4u);
}
