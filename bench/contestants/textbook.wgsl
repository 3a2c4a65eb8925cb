// One point an invocation, and a row out for every point. A row of zeros is not visible.
struct Camera {
  matrix: mat4x4f,
  half_size: vec2f,
}

@group(0) @binding(0) var<uniform> camera: Camera;
@group(0) @binding(1) var<storage> positions: array<f32>;
@group(0) @binding(2) var<storage, read_write> rows: array<vec4f>;

@compute @workgroup_size(256)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let i = id.y * groups.x * 256 + id.x;
  if (i >= arrayLength(&rows)) {
    return;
  }
  let clip = camera.matrix * vec4f(positions[3 * i], positions[3 * i + 1], positions[3 * i + 2], 1);
  let visible = all(abs(clip.xyz) <= clip.www) & (clip.z >= 0);
  let ndc = clip.xyz / clip.w;
  let row = vec4f(vec2f(1 + ndc.x, 1 - ndc.y) * camera.half_size, ndc.z, clip.w);
  rows[i] = select(vec4f(), row, visible);
}
