// The exclusive prefix sum of the tiles' rows, by one workgroup: reduce, then scan, as in Blelloch, "Prefix Sums and
// Their Applications" (1990). It waits for no other workgroup,
// which a single-pass scan would need and WebGPU does not promise.

import bindings::{draw, params, scratch};
import constants::{WORKGROUP};
import structs::{Draw};

var<workgroup> sums: array<u32, WORKGROUP>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(local_invocation_index) local: u32) {
  let share = (params.tiles + WORKGROUP - 1u) / WORKGROUP;
  let first = min(local * share, params.tiles);
  let end = min(first + share, params.tiles);
  var sum = 0u;
  for (var i = first; i < end; i++) { sum += scratch[i]; }
  sums[local] = sum;
  workgroupBarrier();

  var row = 0u;
  for (var i = 0u; i < local; i++) { row += sums[i]; }
  for (var i = first; i < end; i++) {
    let rows = scratch[i];
    scratch[i] = row;
    row += rows;
  }
  if local == WORKGROUP - 1u {
    scratch[params.tiles] = row;
    draw = Draw(min(row, params.capacity) * params.corners, 1u, 0u, 0u, row);
  }
}
