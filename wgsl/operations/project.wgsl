// The visible points: one row for each vertex whose outcode is 0.

import bindings::{screen, sources};
import order::{sourceOf};
import package::shared::marks::{Mark, markedRowOf};
import package::shared::routes::{UNCUT};
import package::shared::vertex::{isVisible, transformVertex};

fn classify(vertex: u32) -> Mark {
  return Mark(u32(isVisible(transformVertex(vertex))), UNCUT);
}

fn hasOutput() -> bool {
  return min(arrayLength(&screen), arrayLength(&sources)) != 0u;
}

fn writeRow(vertex: u32, source: u32, row: u32) {
  screen[row] = markedRowOf(transformVertex(vertex).position);
  sources[row] = sourceOf(vertex, source);
}
