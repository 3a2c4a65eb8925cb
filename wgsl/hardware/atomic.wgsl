// Marks without subgroups: each element sets its own bits.

struct Invocation {
  @builtin(local_invocation_index) local: u32,
}

fn mark(element: u32, count: u32, invocation: Invocation) {
  if count != 0u { atomicOr(&words[element / MARKS_PER_WORD], count << (element % MARKS_PER_WORD * MARK_BITS)); }
}
