// Mesa's CPU driver ends an invocation's loops after 65,535 steps in all, and says nothing. The software shape takes
// more than that, so this takes `capacity` steps of a linear congruential generator, which no compiler can fold.

import bindings::{params, sources};

@compute @workgroup_size(1)
fn main() {
  let steps = params.capacity;
  var state = 1u;
  for (var i = 0u; i < steps; i++) { state = (state ^ i) * 1664525u + 1013904223u; }
  sources[0] = state;
}
