// Finding a set bit by its float exponent, from Anderson's "Bit Twiddling Hacks".

// firstTrailingBit, which a CPU would do in five shifts, each lane by lane. A power of two converts exactly.
fn lowestBit(word: u32) -> u32 {
  let power = f32(bitcast<i32>(word & (0u - word)));
  return ((bitcast<u32>(power) >> 23u) & 0xffu) - 127u;
}
