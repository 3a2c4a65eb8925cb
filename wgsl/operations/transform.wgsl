// A row and a Cohen-Sutherland outcode for every vertex.
// Outcodes have 16 bits, so vertices go in pairs, from an even row.

import bindings::{outcodes, params, positions};
import constants::{CLIP_OUT_BEHIND, CLIP_OUT_NOT_FINITE, CLIP_SPACE, LANES, NAN, WORKGROUP};
import package::shared::tile::{openTile, tileIndex};
import package::shared::vertex::{outcodeOf, rowOf, transformVertex, visibleRowOf};

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let index = tileIndex(group, groups, local);
  if index >= params.tiles { return; }
  let tile = openTile(index);
  for (var first = 2u * (local % LANES); first < tile.count; first += 2u * LANES) {
    var pair = 0u;
    for (var i = first; i < min(first + 2u, tile.count); i++) {
      let v = transformVertex(tile.vertex + i);
      let outcode = outcodeOf(v);
      var row = bitcast<vec4u>(select(rowOf(v.position), visibleRowOf(v.position), outcode == 0u));
      if !CLIP_SPACE && (outcode & CLIP_OUT_BEHIND) != 0u { row = vec4u(vec3u(NAN), row.w); }
      positions[tile.row + i] = select(row, vec4u(NAN), outcode == CLIP_OUT_NOT_FINITE);
      pair |= outcode << (16u * (i - first));
    }
    outcodes[(tile.row + first) / 2u] = pair;
  }
}
