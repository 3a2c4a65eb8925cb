// Passes over the whole image. shade.ts is the same for the CPU.
@group(0) @binding(1) var image: texture_2d<u32>;

@vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
  return vec4f(f32(i & 1) * 4 - 1, f32(i >> 1) * 4 - 1, 0, 1);
}

fn texelAt(pixel: vec2i) -> vec4u {
  return textureLoad(image, clamp(pixel, vec2i(), vec2i(textureDimensions(image)) - 1), 0);
}

// WebGPU's points are one pixel wide. Taking the nearest along each axis in turn makes squares of them.
fn grow(pixel: vec2i, axis: vec2i) -> vec4u {
  let size = i32(frame.pointSize);
  var nearest = vec4u(0, 0xffffffff, 0, 0);
  for (var i = 0; i < size; i++) {
    let texel = texelAt(pixel + (i - size / 2) * axis);
    nearest = select(nearest, texel, texel.x != 0 && texel.y < nearest.y);
  }
  return nearest;
}

@fragment fn growAcross(@builtin(position) at: vec4f) -> @location(0) vec4u {
  return grow(vec2i(at.xy), vec2i(1, 0));
}

@fragment fn growDown(@builtin(position) at: vec4f) -> @location(0) vec4u {
  return grow(vec2i(at.xy), vec2i(0, 1));
}

fn behind(distance: f32, pixel: vec2i) -> f32 {
  let texel = texelAt(pixel);
  return select(max(distance - bitcast<f32>(texel.y), 0), 0, texel.x == 0);
}

// Eye-dome lighting, which shows shape without normals.
@fragment fn shade(@builtin(position) at: vec4f) -> @location(0) vec4f {
  let pixel = vec2i(at.xy - vec2f(frame.left, 0));
  let texel = texelAt(pixel);
  var color = mix(frame.top, frame.bottom, at.y / f32(textureDimensions(image).y)) / 255;
  if texel.x != 0 {
    let own = bitcast<f32>(texel.y);
    let across = behind(own, pixel - vec2i(1, 0)) + behind(own, pixel + vec2i(1, 0));
    let down = behind(own, pixel - vec2i(0, 1)) + behind(own, pixel + vec2i(0, 1));
    color = unpack4x8unorm(texel.z).rgb * (0.5 + 0.5 / (1 + frame.relief * (across + down)));
  }
  return vec4f(select(color, vec3f(dot(color, vec3f(0.3, 0.59, 0.11))), frame.grey > 0), 1);
}
