// The last step of pixels.wgsl: the point that claimed a pixel writes its depth and w.

import bindings::{params, scratch};
import constants::{LANES, SQUARES, TILE, WORKGROUP};
import package::raster::pixels::{fillPixel, hasPixels};
import package::raster::splats::{SPLAT_CORNER, SPLAT_DEPTH, SPLAT_SOURCE, SPLAT_W, listOf, sizeOf};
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
    let depth = scratch[at + SPLAT_DEPTH];
    let w = scratch[at + SPLAT_W];
    if SQUARES {
      let size = sizeOf(at);
      for (var y = 0u; y < size.y; y++) {
        for (var x = 0u; x < size.x; x++) { fillPixel(corner + y * width + x, source, depth, w); }
      }
    } else {
      fillPixel(corner, source, depth, w);
    }
  }
}
