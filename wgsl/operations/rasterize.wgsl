// A z-buffer of points by atomics, after Schütz, Kerbl and Wimmer, "Rendering Point Clouds with Compute Shaders and
// Vertex Order Optimization" (2021). Keys are the bits of floats that are not negative, which order as the floats do.
// There are no 64-bit atomics, so the points are drawn in three dispatches: the greatest key takes the pixel,
// the lowest source with that key claims it, and that point writes its depth. One pipeline runs all three,
// so each sees the same bits for a point.

import bindings::{params, pixelDepths, pixelKeys, pixelSources, pixelWs};
import constants::{EMPTY, LANES, WORKGROUP};
import package::shared::tile::{openTile, tileIndex, view};
import package::shared::vertex::{isVisible, transformVertex, visibleRowOf};

fn visit(pixel: u32, key: u32, source: u32, row: vec4f) {
  switch params.phase {
    case 0u: {
      // A better key unseats the winner of an earlier batch.
      if key > atomicLoad(&pixelKeys[pixel]) && key > atomicMax(&pixelKeys[pixel], key) { atomicStore(&pixelSources[pixel], EMPTY); }
    }
    case 1u: {
      if key == atomicLoad(&pixelKeys[pixel]) { atomicMin(&pixelSources[pixel], source); }
    }
    default: {
      if source == atomicLoad(&pixelSources[pixel]) {
        pixelDepths[pixel] = bitcast<u32>(row.z);
        pixelWs[pixel] = bitcast<u32>(row.w);
      }
    }
  }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let index = tileIndex(group, groups, local);
  if index >= params.tiles { return; }
  let tile = openTile(index);
  let size = vec2u(params.width, params.height);
  for (var i = local % LANES; i < tile.count; i += LANES) {
    let v = transformVertex(tile.vertex + i);
    if !isVisible(v) { continue; }
    let row = visibleRowOf(v.position);
    let key = bitcast<u32>(select(v.far, v.position.z, params.keyIsDepth != 0u) / row.w) & 0x7fffffffu;
    // The far edge belongs to the last pixel.
    let centre = min(row.xy - view.low.xy, vec2f(size) - 0.5);
    let corner = vec2i(floor(centre - 0.5 * f32(params.pointSize - 1u)));
    let first = vec2u(max(corner, vec2i(0)));
    let end = min(vec2u(corner + i32(params.pointSize)), size);
    for (var y = first.y; y < end.y; y++) {
      for (var x = first.x; x < end.x; x++) { visit(y * size.x + x, key, params.firstSource + tile.source + i, row); }
    }
  }
}
