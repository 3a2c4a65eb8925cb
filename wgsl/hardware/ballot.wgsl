// One-bit marks by subgroup ballot: one atomic for up to 32 elements.

import package::hardware::tile_marks::{tileMarks};

struct Invocation {
  @builtin(local_invocation_index) local: u32,
  @builtin(subgroup_invocation_id) lane: u32,
}

fn mark(element: u32, count: u32, invocation: Invocation) {
  let lane = invocation.lane;
  let votes = subgroupBallot(count != 0u);
  // WGSL promises neither a subgroup's size nor which invocations are in it. The ballot is used only where
  // lanes hold consecutive elements, and no 32 lanes straddle a word.
  let base = element - lane;
  let leader = subgroupBroadcastFirst(base);
  let present = subgroupBallot(true);
  let fits = base % 32u + lane % 32u < 32u && (present[lane / 32u] & 1u) != 0u;
  let regular = subgroupAll(base == leader && fits);
  var bits = count;
  if regular { bits = select(0u, votes[lane / 32u], lane % 32u == 0u); }
  if bits != 0u { atomicOr(&tileMarks[element / 32u], bits << (element % 32u)); }
}
