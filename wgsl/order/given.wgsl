// Stands for `order` where vertices lie in the caller's order.

fn sourceOf(vertex: u32, source: u32) -> u32 {
  return source;
}
