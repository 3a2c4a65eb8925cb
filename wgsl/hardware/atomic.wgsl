// Marks without subgroups: each element sets its own bits.

import constants::{MARK_BITS};
import package::hardware::tile_marks::{tileMarks};
import package::shared::marks::{MARKS_PER_WORD};

struct Invocation {
  @builtin(local_invocation_index) local: u32,
}

fn mark(element: u32, count: u32, invocation: Invocation) {
  if count != 0u { atomicOr(&tileMarks[element / MARKS_PER_WORD], count << (element % MARKS_PER_WORD * MARK_BITS)); }
}
