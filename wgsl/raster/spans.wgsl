// Scan conversion of the listed pieces, each by many invocations: see steps.wgsl. Floats tell where about a row's span
// lies, so that the empty part of a box costs nothing, and the exact edge functions decide each pixel.

import bindings::{params, pieces, queue};
import constants::{SUBPIXELS, WORKGROUP};
import package::raster::edges::{CENTRE, PIXEL, edgesAt, edgesOf, openCanvas, visitPixel};
import package::raster::steps::{COUNTS_AT, LARGE, LIST_AT, THIS_STEP, lanesOf};

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let size = atomicLoad(&queue[THIS_STEP]) % 3u;
  let index = group.z * groups.y + group.y;
  if index >= atomicLoad(&queue[COUNTS_AT + size]) { return; }
  let canvas = openCanvas();
  let piece = pieces[atomicLoad(&queue[LIST_AT + select(index, params.capacity - 1u - index, size == LARGE)])];
  let edges = edgesOf(piece, canvas);
  let lanes = vec2i(lanesOf(size));
  let lane = i32(group.x * WORKGROUP + local);
  let own = vec2i(lane % lanes.x, lane / lanes.x);
  let slopes = vec3f(edges.runs) / vec3f(select(edges.rises, vec3i(1), edges.rises == vec3i()));
  let sides = vec2f(vec2i(edges.first.x, edges.end.x));
  let share = 1.0 / edges.area;
  for (var y = edges.first.y + own.y; y < edges.end.y; y += lanes.y) {
    // Within the image, these are good to a tenth of a pixel.
    let crossings = (vec3f(edges.xs) + slopes * vec3f(y * PIXEL + CENTRE - edges.ys)) / SUBPIXELS;
    let lefts = select(sides.xxx, crossings - 0.75, edges.rises < vec3i());
    let rights = select(sides.yyy, crossings + 0.75, edges.rises > vec3i());
    let left = i32(clamp(max(max(lefts.x, lefts.y), lefts.z), sides.x, sides.y));
    let right = i32(clamp(min(min(rights.x, rights.y), rights.z), sides.x, sides.y));
    for (var x = left + own.x; x < right; x += lanes.x) {
      let areas = edgesAt(edges, vec2i(x, y));
      if all(areas > edges.bias) { visitPixel(canvas, u32(y * canvas.size.x + x), piece, areas * share); }
    }
  }
}
