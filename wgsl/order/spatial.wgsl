// The caller's number for a point of a spatial upload. Its spans count from their instance's first source.

import bindings::{callerOrder};

fn sourceOf(vertex: u32, source: u32) -> u32 {
  return source - vertex + callerOrder[vertex];
}
