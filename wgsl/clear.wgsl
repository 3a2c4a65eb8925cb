// Empties the image, TILE pixels to a tile.

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let first = tileIndex(group, groups, local) * TILE;
  for (var pixel = first + local % LANES; pixel < min(first + TILE, params.width * params.height); pixel += LANES) {
    atomicStore(&keys[pixel], 0u);
    atomicStore(&sources[pixel], EMPTY);
    depths[pixel] = 0x7f800000u;
    ws[pixel] = 0x7f800000u;
  }
}
