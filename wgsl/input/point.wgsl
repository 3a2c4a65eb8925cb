// What every way of reading gives for a vertex.

struct Point {
  // Relative to the view's origin, which is subtracted `w` times.
  xyz: vec3f,
  // 1 unless HOMOGENEOUS.
  w: f32,
  finite: bool,
}
