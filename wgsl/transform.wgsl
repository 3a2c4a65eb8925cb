// A row and an outcode for every vertex. Outcodes have 16 bits, so vertices go in pairs, from an even row.

@group(0) @binding(6) var<storage, read_write> rows: array<vec4u>;
@group(0) @binding(7) var<storage, read_write> outcodes: array<u32>;

const NAN = 0x7fc00000u;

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
      if !CLIP_SPACE && (outcode & 64u) != 0u { row = vec4u(vec3u(NAN), row.w); }
      rows[tile.row + i] = select(row, vec4u(NAN), outcode == 128u);
      pair |= outcode << (16u * (i - first));
    }
    outcodes[(tile.row + first) / 2u] = pair;
  }
}
