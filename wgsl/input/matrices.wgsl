// Reads an instance's world matrix.

import bindings::{instanceColumns, params};
import package::shared::outcode::{clipIsFinite};

struct Instance {
  linear: mat3x3f,
  // Less the view's origin, which is subtracted before any product.
  translation: vec3f,
  // Whether the matrix is finite and affine.
  valid: bool,
}

fn columnOf(instance: u32, column: u32) -> vec4u {
  return instanceColumns[params.instanceOffset + instance * params.instanceStride + column];
}

fn instanceAt(instance: u32, origin: vec3f) -> Instance {
  let x = columnOf(instance, 0u);
  let y = columnOf(instance, 1u);
  let z = columnOf(instance, 2u);
  let t = columnOf(instance, 3u);
  let finite = clipIsFinite(x) & clipIsFinite(y) & clipIsFinite(z) & clipIsFinite(t);
  // An inverted matrix has its last number only near to 1.
  let affine = (((x.w | y.w | z.w) & 0x7fffffffu) == 0u) & (abs(bitcast<f32>(t.w) - 1.0) <= 1e-6);
  let linear = mat3x3f(bitcast<vec3f>(x.xyz), bitcast<vec3f>(y.xyz), bitcast<vec3f>(z.xyz));
  return Instance(linear, bitcast<vec3f>(t.xyz) - origin, finite & affine);
}
