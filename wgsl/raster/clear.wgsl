// Empties the image, TILE pixels to a tile.

import bindings::{params, pixelDepths, pixelKeys, pixelSources, pixelWs};
import constants::{EMPTY, INFINITY, LANES, TILE, WORKGROUP};
import package::shared::tile::{tileIndex};

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let first = tileIndex(group, groups, local) * TILE;
  for (var pixel = first + local % LANES; pixel < min(first + TILE, params.width * params.height); pixel += LANES) {
    atomicStore(&pixelKeys[pixel], 0u);
    atomicStore(&pixelSources[pixel], EMPTY);
    pixelDepths[pixel] = INFINITY;
    pixelWs[pixel] = INFINITY;
  }
}
