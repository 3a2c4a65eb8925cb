// Sets up the next step of steps.wgsl, and the size of its dispatch.

import bindings::{grid, params, queue, scratch};
import constants::{WORKGROUP};
import package::raster::steps::{COUNTS_AT, LARGE, MEDIUM, NEXT_STEP, SMALL, STEPS, THIS_STEP, lanesOf};

@compute @workgroup_size(1)
fn main() {
  let step = atomicLoad(&queue[NEXT_STEP]);
  atomicStore(&queue[THIS_STEP], step);
  atomicStore(&queue[NEXT_STEP], (step + 1u) % STEPS);
  if step == 0u {
    atomicStore(&queue[COUNTS_AT + SMALL], min(scratch[params.tiles], params.capacity));
    atomicStore(&queue[COUNTS_AT + MEDIUM], 0u);
    atomicStore(&queue[COUNTS_AT + LARGE], 0u);
  }
  let size = step % 3u;
  let lanes = lanesOf(size);
  var groups = atomicLoad(&queue[COUNTS_AT + size]);
  if size == SMALL { groups = (groups + WORKGROUP - 1u) / WORKGROUP; }
  // An indirect dispatch over the limit would do nothing, and say nothing. This is far below any device's.
  let layers = (groups + 32767u) / 32768u;
  grid = vec3u(max(1u, lanes.x * lanes.y / WORKGROUP), (groups + layers - 1u) / max(layers, 1u), layers);
}
