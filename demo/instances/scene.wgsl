struct Camera {
  toClip: mat4x4f,
  // Of its frustum. Bits 1, 2 and 4 of an index mean right, top and far.
  corners: array<vec4f, 8>,
  // The cosine and sine of the ring's turn.
  turn: vec2f,
  dustOpacity: f32,
}

@group(0) @binding(0) var<uniform> camera: Camera;
@group(0) @binding(1) var<storage> matrices: array<mat4x4f>;

override inner: f32;
override outer: f32;
const PLANET = 30.0;
const SUN = vec3f(-0.74, 0.42, 0.525);
const FRUSTUM = vec3f(0.43, 0.7, 1.0);

fn turned(p: vec3f) -> vec3f {
  return vec3f(camera.turn.x * p.x - camera.turn.y * p.z, p.y, camera.turn.y * p.x + camera.turn.x * p.z);
}

// As in ring.ts.
fn density(radius: f32) -> f32 {
  return (0.62 + 0.22 * sin(0.55 * radius) + 0.16 * sin(1.9 * radius)) * saturate(abs(radius - 96.0) - 1.2);
}

// How much of the ring a ray meets, and how far along it.
fn ringAlong(origin: vec3f, ray: vec3f) -> vec2f {
  let along = -origin.y / select(ray.y, 1e-6, ray.y == 0.0);
  let radius = length((origin + along * ray).xz);
  return vec2f(select(0.0, density(radius) * saturate(min(radius - inner, outer - radius)), along > 0.0), along);
}

struct Ray {
  @builtin(position) clip: vec4f,
  @location(0) near: vec3f,
  @location(1) far: vec3f,
}

@vertex
fn skyVertex(@builtin(vertex_index) i: u32) -> Ray {
  let clip = vec4f(2.0 * vec2f(vec2u(i & 1, i >> 1)) - 1.0, 0.0, 1.0);
  return Ray(clip, camera.corners[i].xyz, camera.corners[i + 4].xyz);
}

struct Sky {
  @location(0) color: vec4f,
  @builtin(frag_depth) depth: f32,
}

// The planet and the ring's glow are traced, so no far plane cuts them.
@fragment
fn skyFragment(in: Ray) -> Sky {
  let ray = normalize(in.far - in.near);
  let closest = -dot(in.near, ray);
  let miss = select(1e3, length(in.near + closest * ray), closest > 0.0);
  let along = closest - sqrt(max(PLANET * PLANET - miss * miss, 0.0));
  let normal = normalize(in.near + along * ray);
  let light = dot(normal, SUN);
  let belts = 0.5 + 0.3 * sin(17.0 * normal.y + 2.0 * sin(7.0 * normal.y)) + 0.15 * sin(53.0 * normal.y);
  let ground = mix(vec3f(0.2, 0.36, 0.62), vec3f(0.56, 0.74, 0.88), belts) * (0.1 + 0.9 * smoothstep(-0.15, 0.9, light));
  let air = vec3f(0.2, 0.4, 0.8) * saturate(light + 0.45) * 0.5 / (1.0 + 0.8 * abs(miss - PLANET));
  var color = air + mix(vec3f(0.025, 0.035, 0.07), ground, saturate(6.0 * (PLANET - miss)));

  let hit = miss < PLANET;
  let ring = ringAlong(in.near, ray);
  let glow = select(ring.x, 0.0, hit && along < ring.y) * (0.24 + 0.4 * smoothstep(5.0, 110.0, ring.y));
  color = mix(color, vec3f(0.5, 0.55, 0.68), glow);
  let clip = camera.toClip * vec4f(normal * PLANET, 1.0);
  return Sky(vec4f(color, 1.0), select(1.0, saturate(clip.z / clip.w), hit));
}

struct Rock {
  @builtin(position) clip: vec4f,
  // From the rock's middle, so that its derivatives keep their precision.
  @location(0) offset: vec3f,
  @location(1) @interpolate(flat) color: vec3f,
}

// `source` is a row of what the recorder wrote.
@vertex
fn rockVertex(@location(0) position: vec3f, @location(1) source: u32) -> Rock {
  let world = matrices[source];
  let offset = turned((world * vec4f(position, 0.0)).xyz);
  let tint = f32((source * 2654435761u) >> 24) / 255.0;
  let color = mix(vec3f(1.0, 0.58, 0.24), vec3f(1.0, 0.92, 0.76), tint);
  return Rock(camera.toClip * vec4f(turned(world[3].xyz) + offset, 1.0), offset, color);
}

@fragment
fn rockFragment(in: Rock) -> @location(0) vec4f {
  let normal = normalize(cross(dpdy(in.offset), dpdx(in.offset)));
  return vec4f(in.color * (vec3f(0.2, 0.21, 0.32) + 0.88 * max(dot(normal, SUN), 0.0)), 1.0);
}

@vertex
fn dustVertex(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
  return camera.toClip * vec4f(turned(matrices[i][3].xyz), 1.0);
}

@fragment
fn dustFragment(@builtin(position) at: vec4f) -> @location(0) vec4f {
  // Far dots crowd together, so each counts for less.
  return vec4f(0.66, 0.73, 0.88, camera.dustOpacity * saturate(30.0 * at.w + 0.1));
}

@vertex
fn frustumVertex(@location(0) position: vec3f) -> @builtin(position) vec4f {
  return camera.toClip * vec4f(position, 1.0);
}

@fragment
fn wallFragment() -> @location(0) vec4f {
  return vec4f(FRUSTUM, 0.05);
}

@fragment
fn edgeFragment() -> @location(0) vec4f {
  return vec4f(FRUSTUM, 1.0);
}
