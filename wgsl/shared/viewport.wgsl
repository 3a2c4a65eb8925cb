// The last two steps to the screen, as in the WebGPU specification's "Rasterization".

// The homogeneous divide. w must be positive.
fn clipToNdc(position: vec4f) -> vec3f {
  return position.xyz * (1.0 / position.w);
}

// From the top left, scale is (width / 2, -height / 2, maxDepth - minDepth)
// and offset is (x + width / 2, y + height / 2, minDepth).
fn clipToViewport(ndc: vec3f, scale: vec3f, offset: vec3f) -> vec3f {
  return fma(ndc, scale, offset);
}
