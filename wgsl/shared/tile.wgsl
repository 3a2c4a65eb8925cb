// Work is cut into tiles of TILE elements. A span is a run of tiles that share a view.

import bindings::{params, spans};
import constants::{LANES, STEP, TILE, WORKGROUP};
import input::{elementsLeft, hasInput};
import structs::{View};

// The view of the open tile.
var<private> view: View;

struct Tile {
  count: u32,
  // Of its first element: the first vertex, the index in the whole input, and the row in a transform's output.
  vertex: u32,
  source: u32,
  row: u32,
}

// A dispatch folds into two dimensions when one cannot hold it.
fn groupIndex(group: vec3u, groups: vec3u) -> u32 {
  return group.y * groups.x + group.x;
}

// LANES invocations share a tile: one on a software adapter, and a whole workgroup on hardware.
fn tileIndex(group: vec3u, groups: vec3u, local: u32) -> u32 {
  return groupIndex(group, groups) * (WORKGROUP / LANES) + local / LANES;
}

fn openTile(index: u32) -> Tile {
  var low = 0u;
  var high = params.spans;
  for (var halvings = 0u; (halvings < 32u) & (high - low > 1u); halvings++) {
    let middle = (low + high) / 2u;
    if spans[middle].firstTile <= index { low = middle; } else { high = middle; }
  }
  let span = &spans[low];
  view = (*span).view;
  let first = (index - (*span).firstTile) * TILE;
  // A binding is never empty. But every read is clamped to its array's length, which a CPU finds by dividing lane by
  // lane: asking for it here lets the compiler take that division out of the caller's loop.
  let count = select(0u, min(TILE, elementsLeft((*span).source, (*span).count, first)), hasInput());
  return Tile(count, (*span).vertex + first * STEP, (*span).source + first, (*span).row + first);
}
