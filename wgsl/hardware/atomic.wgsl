// Marks without subgroups: each element sets its own bits.

import package::hardware::tile_marks::{addMark};

struct Invocation {
  @builtin(local_invocation_index) local: u32,
}

fn mark(element: u32, count: u32, invocation: Invocation) {
  addMark(element, count);
}
