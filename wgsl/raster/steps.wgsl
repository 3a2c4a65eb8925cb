// Triangles come in three sizes, each drawn by its own number of invocations, and a pixel is won in the three phases
// of pixels.wgsl. One pipeline runs all nine steps, so that each phase finds the same key for a pixel.

import constants::{LANES};

const SMALL = 0u;
const MEDIUM = 1u;
const LARGE = 2u;
const STEPS = 9u;

// The most pixels in the box of a small and of a medium piece. To a CPU adapter an invocation costs as much as
// many pixels, so it shares pieces among fewer.
const MOST_SMALL = select(64u, 1024u, LANES == 1u);
const MOST_MEDIUM = 16384u;

// The columns and rows of invocations that share a piece. On any image, none takes over 2¹⁵ steps.
fn lanesOf(size: u32) -> vec2u {
  let medium = select(vec2u(16u, 8u), vec2u(4u), LANES == 1u);
  return select(select(vec2u(1u), medium, size == MEDIUM), vec2u(128u, 64u), size == LARGE);
}

// The words of `queue`. The count of each size follows COUNTS_AT, and the list holds medium pieces from its start and
// large ones from its end.
const NEXT_STEP = 0u;
const THIS_STEP = 1u;
const COUNTS_AT = 2u;
const LIST_AT = 8u;
