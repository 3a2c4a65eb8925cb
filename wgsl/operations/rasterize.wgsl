// Projects each visible point, lets it contest its pixels, and lists it if it may have won any. See pixels.wgsl.

import bindings::{params, scratch};
import constants::{LANES, SQUARES, WORKGROUP};
import order::{sourceOf};
import structs::{Params};
import package::raster::pixels::{hasPixels, takePixel};
import package::raster::splats::{SPLAT_CORNER, SPLAT_DEPTH, SPLAT_KEY, SPLAT_SIZE, SPLAT_SOURCE, SPLAT_W, listOf};
import package::shared::bits::{lowestBit};
import package::shared::marks::{markedRowOf};
import package::shared::tile::{openTile, tileIndex, view};
import package::shared::vertex::{Vertex, depthOf, isVisible, transformVertex};

// Tells whether the point was listed at `at`.
fn drawPoint(v: Vertex, vertex: u32, source: u32, at: u32, frame: Params) -> bool {
  let row = markedRowOf(v.position);
  let depth = depthOf(v.position, v.far);
  let key = bitcast<u32>(select(depth.y, depth.x, frame.keyIsDepth != 0u) / max(depth.z, 0x1p-126f)) & 0x7fffffffu;
  let image = vec2i(vec2u(frame.width, frame.height));
  // The far edge belongs to the last pixel.
  let centre = min(row.xy - view.low.xy, vec2f(image) - 0.5);
  var first = min(vec2i(centre), image - 1);
  var size = vec2u(1u);
  if SQUARES {
    let start = vec2i(floor(centre - 0.5 * f32(frame.pointSize - 1u)));
    first = max(start, vec2i(0));
    size = vec2u(min(start + i32(frame.pointSize), image) - first);
  }
  let corner = u32(first.y * image.x + first.x);
  var running = false;
  if SQUARES {
    for (var y = 0u; y < size.y; y++) {
      for (var x = 0u; x < size.x; x++) { running |= takePixel(corner + y * frame.width + x, key); }
    }
  } else {
    running = takePixel(corner, key);
  }
  if running {
    scratch[at + SPLAT_CORNER] = corner;
    if SQUARES { scratch[at + SPLAT_SIZE] = size.x | (size.y << 16u); }
    scratch[at + SPLAT_KEY] = key;
    scratch[at + SPLAT_SOURCE] = frame.firstSource + sourceOf(vertex, source);
    scratch[at + SPLAT_DEPTH] = bitcast<u32>(row.z);
    scratch[at + SPLAT_W] = bitcast<u32>(row.w);
  }
  return running;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) local: u32) {
  let index = tileIndex(group, groups, local);
  if (index >= params.tiles) | !hasPixels() { return; }
  let tile = openTile(index);
  let frame = params;
  let list = listOf(index, local);
  var at = list;
  if LANES == 1u {
    // A CPU adapter runs both sides of a branch, so it finds the visible among 32 points, and then draws those alone.
    for (var first = 0u; first < tile.count; first += 32u) {
      var visible = 0u;
      var place = 1u;
      for (var i = first; i < min(first + 32u, tile.count); i++) {
        visible |= select(0u, place, isVisible(transformVertex(tile.vertex + i)));
        place += place;
      }
      for (; visible != 0u; visible &= visible - 1u) {
        let i = first + lowestBit(visible);
        at += u32(drawPoint(transformVertex(tile.vertex + i), tile.vertex + i, tile.source + i, at, frame));
      }
    }
  } else {
    for (var i = local; i < tile.count; i += LANES) {
      let v = transformVertex(tile.vertex + i);
      if isVisible(v) { at += select(0u, LANES, drawPoint(v, tile.vertex + i, tile.source + i, at, frame)); }
    }
  }
  scratch[list] = at - list;
}
