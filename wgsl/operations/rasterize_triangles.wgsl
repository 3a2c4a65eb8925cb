// Scan conversion by edge functions, after Pineda (1988), with work shared out by size as in Laine and Karras,
// "High-Performance Software Rasterization on GPUs" (2011). See core/scan.ts and steps.wgsl. This kernel draws the small
// pieces, each in one invocation, and in its first phase lists the others for spans.wgsl.

import bindings::{params, pieces, queue};
import constants::{WORKGROUP};
import package::raster::edges::{PIXEL, edgesOf, openCanvas, visitPixel};
import package::raster::steps::{COUNTS_AT, LARGE, LIST_AT, MEDIUM, MOST_MEDIUM, MOST_SMALL, SMALL, SMALL_IN_A_ROW};

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let canvas = openCanvas();
  let start = (group.z * groups.y + group.y) * WORKGROUP * SMALL_IN_A_ROW;
  let end = min(min(start + WORKGROUP * SMALL_IN_A_ROW, atomicLoad(&queue[COUNTS_AT + SMALL])), arrayLength(&pieces));
  for (var row = start + local; row < end; row += WORKGROUP) {
    let piece = pieces[row];
    let edges = edgesOf(piece, canvas);
    let box = edges.end - edges.first;
    var left = box.x * box.y;
    if left > i32(MOST_SMALL) {
      left = 0;
      if canvas.phase == 0u {
        // A long thin box counts by the rows or columns of invocations that it would take.
        let size = select(MEDIUM, LARGE, max(box.x, 16) * max(box.y, 8) > i32(MOST_MEDIUM));
        let slot = atomicAdd(&queue[COUNTS_AT + size], 1u);
        atomicStore(&queue[LIST_AT + select(slot, params.capacity - 1u - slot, size == LARGE)], row);
      }
    }

    // One loop walks the whole box, which keeps neighbouring invocations equally busy. Here 32 bits hold the functions.
    let centre = edges.first * PIXEL + PIXEL / 2;
    var areas = edges.runs * (centre.y - edges.ys) - edges.rises * (centre.x - edges.xs);
    let across = edges.rises * -PIXEL;
    let down = edges.runs * PIXEL - across * (box.x - 1);
    let share = 1.0 / max(edges.area, 1.0);
    var pixel = edges.first.y * canvas.size.x + edges.first.x;
    for (var column = 1; left > 0; left--) {
      if all(vec3f(areas) > edges.bias) { visitPixel(canvas, u32(pixel), piece, vec3f(areas) * share); }
      let last = column == box.x;
      areas += select(across, down, last);
      pixel += select(1, canvas.size.x + 1 - box.x, last);
      column = select(column + 1, 1, last);
    }
  }
}
