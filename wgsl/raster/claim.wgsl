// The second step of pixels.wgsl: among the points with a pixel's key, the lowest source claims it.

import bindings::{params, scratch};
import constants::{LANES, SQUARES, TILE, WORKGROUP};
import package::raster::pixels::{claimPixel, hasPixels};
import package::raster::splats::{SPLAT_CORNER, SPLAT_KEY, SPLAT_SOURCE, listOf, sizeOf};
import package::shared::tile::{tileIndex};

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let index = tileIndex(group, groups, local);
  if (index >= params.tiles) | !hasPixels() { return; }
  let width = params.width;
  let list = listOf(index, local);
  let end = list + min(scratch[list], TILE);
  for (var at = list; at < end; at += LANES) {
    let corner = scratch[at + SPLAT_CORNER];
    let source = scratch[at + SPLAT_SOURCE];
    let key = scratch[at + SPLAT_KEY];
    if SQUARES {
      let size = sizeOf(at);
      for (var y = 0u; y < size.y; y++) {
        for (var x = 0u; x < size.x; x++) { claimPixel(corner + y * width + x, key, source); }
      }
    } else {
      claimPixel(corner, key, source);
    }
  }
}
