// A texel of the image holds a vertex plus 1 (0 for none), the bits of its distance, and its packed colour.
struct Frame {
  top: vec3f,
  relief: f32,
  bottom: vec3f,
  distancePerZ: f32,
  light: vec3f,
  pointSize: f32,
  ramp: vec2f,
  left: f32,
  byDepth: f32,
  grey: f32,
  thinning: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;
