// A workgroup takes a tile, neighbouring invocations reading neighbouring elements.
// `mark` comes from ballot.wgsl or atomic.wgsl.

var<workgroup> words: array<atomic<u32>, TILE_WORDS>;
var<workgroup> total: atomic<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, invocation: Invocation) {
  let index = groupIndex(group, groups);
  if index >= params.tiles { return; }
  let tile = openTile(index);
  for (var first = 0u; first < tile.count; first += WORKGROUP) {
    let element = first + invocation.local;
    var count = 0u;
    if element < tile.count { count = tally(tile.vertex + element * STEP); }
    mark(element, count, invocation);
  }
  workgroupBarrier();
  for (var i = invocation.local; i < TILE_WORDS; i += WORKGROUP) {
    let word = atomicLoad(&words[i]);
    marks[index * TILE_WORDS + i] = word;
    atomicAdd(&total, sumOfMarks(word));
  }
  workgroupBarrier();
  if invocation.local == 0u { offsets[index] = atomicLoad(&total); }
}
