// Scan conversion by edge functions, after Pineda (1988), with work shared out by size as in Laine and Karras,
// "High-Performance Software Rasterization on GPUs" (2011). See core/scan.ts and steps.wgsl.

import bindings::{params, pieces, pixelKeys, queue};
import constants::{SUBPIXELS, WORKGROUP};
import package::raster::pixels::{claimPixel, fillPixel, takePixel};
import package::raster::steps::{COUNTS_AT, LARGE, LIST_AT, MOST_MEDIUM, MOST_SMALL, SMALL, THIS_STEP, lanesOf};

// a × b − c × d, with its sign exact. Wrapping integers have the low 32 bits right, and floats tell when that is all.
fn determinant2(a: vec3i, b: vec3i, c: vec3i, d: vec3i) -> vec3f {
  let rough = vec3f(a) * vec3f(b) - vec3f(c) * vec3f(d);
  return select(rough, vec3f(a * b - c * d), abs(rough) < vec3f(0x1p30f));
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let step = atomicLoad(&queue[THIS_STEP]);
  let size = step % 3u;
  let place = group.z * groups.y + group.y;
  let index = select(place, place * WORKGROUP + local, size == SMALL);
  if index >= atomicLoad(&queue[COUNTS_AT + size]) { return; }
  var row = index;
  if size != SMALL { row = atomicLoad(&queue[LIST_AT + select(index, params.capacity - 1u - index, size == LARGE)]); }
  let piece = pieces[row];

  let subpixels = i32(SUBPIXELS);
  let least = vec2i(min(min(piece.xs.x, piece.xs.y), piece.xs.z), min(min(piece.ys.x, piece.ys.y), piece.ys.z));
  let most = vec2i(max(max(piece.xs.x, piece.xs.y), piece.xs.z), max(max(piece.ys.x, piece.ys.y), piece.ys.z));
  let first = vec2u(max(least + subpixels / 2 - 1, vec2i())) / u32(subpixels);
  let end = min(vec2u(max(most + subpixels / 2, vec2i())) / u32(subpixels), vec2u(params.width, params.height));
  if any(first >= end) { return; }

  // Edge i starts at the corner after corner i. Both windings are drawn, so the edges of one are turned round.
  let xs = piece.xs.yzx;
  let ys = piece.ys.yzx;
  var runs = xs.yzx - xs;
  var rises = ys.yzx - ys;
  let area = determinant2(runs.xxx, rises.yyy, rises.xxx, runs.yyy).x;
  if area == 0.0 { return; }
  runs = select(runs, -runs, area < 0.0);
  rises = select(rises, -rises, area < 0.0);
  let owned = (rises < vec3i()) | ((rises == vec3i()) & (runs > vec3i()));

  let box = end - first;
  // A long thin box counts by the rows or columns of invocations that it would take.
  let own = u32(box.x * box.y > MOST_SMALL) + u32(max(box.x, 16u) * max(box.y, 8u) > MOST_MEDIUM);
  if own != size {
    if step == 0u {
      let slot = atomicAdd(&queue[COUNTS_AT + own], 1u);
      atomicStore(&queue[LIST_AT + select(slot, params.capacity - 1u - slot, own == LARGE)], row);
    }
    return;
  }

  let lanes = lanesOf(size);
  let lane = select(group.x * WORKGROUP + local, 0u, size == SMALL);
  let start = first + vec2u(lane % lanes.x, lane / lanes.x);
  let depths = bitcast<vec2f>(vec2u(params.lowDepth, params.highDepth));
  let width = params.width;
  for (var y = start.y; y < end.y; y += lanes.y) {
    for (var x = start.x; x < end.x; x += lanes.x) {
      let centre = vec2i(vec2u(x, y)) * subpixels + subpixels / 2;
      let edges = determinant2(runs, centre.y - ys, rises, centre.x - xs);
      if !all((edges > vec3f()) | ((edges == vec3f()) & owned)) { continue; }
      let shares = edges / abs(area);
      let key = dot(shares, piece.keys);
      let bits = bitcast<u32>(key) & 0x7fffffffu;
      let pixel = y * width + x;
      if step < 3u {
        takePixel(pixel, bits);
      } else if step < 6u {
        claimPixel(pixel, bits, piece.source);
      } else if bits == atomicLoad(&pixelKeys[pixel]) {
        // On screen it is 1 / w that is linear.
        let w = 1.0 / dot(shares, piece.inverses);
        fillPixel(pixel, piece.source, bitcast<u32>(depths.x + key * (depths.y - depths.x)), bitcast<u32>(w));
      }
    }
  }
}
