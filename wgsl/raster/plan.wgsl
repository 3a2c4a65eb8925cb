// Sets up the next step of steps.wgsl, and the size of its dispatch.

import bindings::{grid, params, queue, scratch};
import constants::{WORKGROUP};
import package::raster::steps::{COUNTS_AT, LARGE, MEDIUM, NEXT_STEP, SMALL, SMALL_IN_A_ROW, STEPS, THIS_STEP, TIED, lanesOf};

@compute @workgroup_size(1)
fn main() {
  let step = atomicLoad(&queue[NEXT_STEP]);
  atomicStore(&queue[THIS_STEP], step);
  atomicStore(&queue[NEXT_STEP], (step + 1u) % STEPS);
  if step == 0u {
    atomicStore(&queue[COUNTS_AT + SMALL], min(scratch[params.tiles], params.capacity));
    atomicStore(&queue[COUNTS_AT + MEDIUM], 0u);
    atomicStore(&queue[COUNTS_AT + LARGE], 0u);
    atomicStore(&queue[TIED], 0u);
  }
  let size = step % 3u;
  let lanes = lanesOf(size);
  var across = lanes.x * lanes.y / WORKGROUP;
  var groups = atomicLoad(&queue[COUNTS_AT + size]);
  if size == SMALL {
    across = 1u;
    groups = (groups + WORKGROUP * SMALL_IN_A_ROW - 1u) / (WORKGROUP * SMALL_IN_A_ROW);
  }
  if step >= 6u && atomicLoad(&queue[TIED]) == 0u { groups = 0u; }
  // An indirect dispatch over the limit would do nothing, and say nothing. This is far below any device's.
  let layers = (groups + 32767u) / 32768u;
  grid = vec3u(across, (groups + layers - 1u) / max(layers, 1u), layers);
}
