// The visible points: one row for each vertex whose outcode is 0.

import bindings::{screen, sources};
import package::shared::marks::{hasRoom, markedRowOf};
import package::shared::vertex::{isVisible, transformVertex};

fn countRows(vertex: u32) -> u32 {
  return u32(isVisible(transformVertex(vertex)));
}

fn writeRows(vertex: u32, source: u32, row: u32, count: u32) {
  if hasRoom(row) {
    screen[row] = markedRowOf(transformVertex(vertex).position);
    sources[row] = source;
  }
}
