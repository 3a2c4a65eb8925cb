// Triangles come in three sizes, each drawn by its own number of invocations, and a pixel is won in the three phases
// of pixels.wgsl. One pipeline runs the phases of a size, so that each finds the same key for a pixel. A pixel's first claim
// also fills it, so the third phase is run only if two claims met.

import constants::{LANES};

const SMALL = 0u;
const MEDIUM = 1u;
const LARGE = 2u;
const STEPS = 9u;

// The most pixels in the box of a small and of a medium piece. To a CPU adapter an invocation costs as much as
// many pixels, so it shares pieces among fewer, and gives each many small ones.
const MOST_SMALL = select(64u, 256u, LANES == 1u);
const MOST_MEDIUM = 16384u;
const SMALL_IN_A_ROW = select(1u, 64u, LANES == 1u);

// The columns and rows of invocations that share a piece. In the hardware shape, none takes over 2¹⁵ steps on any image.
fn lanesOf(size: u32) -> vec2u {
  if LANES == 1u { return select(vec2u(1u, 16u), vec2u(1u, 128u), size == LARGE); }
  return select(vec2u(16u, 8u), vec2u(128u, 64u), size == LARGE);
}

// The words of `queue`. The count of each size follows COUNTS_AT, and the list holds medium pieces from its start and
// large ones from its end.
const NEXT_STEP = 0u;
const THIS_STEP = 1u;
const COUNTS_AT = 2u;
const TIED = 5u;
const LIST_AT = 8u;
