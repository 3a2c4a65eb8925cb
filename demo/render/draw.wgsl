// Draws a recorder's rows into the image.
@group(0) @binding(1) var<storage> colors: array<u32>;
@group(0) @binding(2) var<storage> sources: array<u32>;
@group(0) @binding(3) var<storage> indices: array<u32>;
@group(0) @binding(4) var<storage> offsets: array<f32>;

// When colour goes by depth, `colors` holds the ramp.
fn colorOf(vertex: u32, distance: f32) -> u32 {
  let step = u32(255 * saturate((distance - frame.ramp.x) / (frame.ramp.y - frame.ramp.x)));
  return colors[select(vertex, step, frame.byDepth > 0)];
}

struct Point {
  @builtin(position) position: vec4f,
  @location(0) @interpolate(flat) texel: vec4u,
}

@vertex fn pointVertex(@builtin(vertex_index) i: u32, @location(0) row: vec4f) -> Point {
  let distance = max(row.z, 0) * frame.distancePerZ;
  let vertex = sources[i] * u32(frame.thinning);
  return Point(row, vec4u(vertex + 1, bitcast<u32>(distance), colorOf(vertex, distance), 0));
}

@fragment fn pointFragment(point: Point) -> @location(0) vec4u {
  return point.texel;
}

struct Corner {
  @builtin(position) position: vec4f,
  @location(0) @interpolate(flat) vertices: vec3u,
  @location(1) weights: vec3f,
  @location(2) distance: f32,
  @location(3) @interpolate(flat) lit: f32,
}

fn offsetOf(vertex: u32) -> vec3f {
  return vec3f(offsets[3 * vertex], offsets[3 * vertex + 1], offsets[3 * vertex + 2]);
}

@vertex fn triangleVertex(@builtin(vertex_index) i: u32, @location(0) row: vec4f, @location(1) weights: vec3f) -> Corner {
  let first = 3 * sources[i / 3];
  let vertices = vec3u(indices[first], indices[first + 1], indices[first + 2]);
  let a = offsetOf(vertices.x);
  let normal = normalize(cross(offsetOf(vertices.y) - a, offsetOf(vertices.z) - a));
  return Corner(row, vertices, weights, max(row.z, 0) * frame.distancePerZ, 0.35 + 0.65 * abs(dot(normal, frame.light)));
}

@fragment fn triangleFragment(corner: Corner) -> @location(0) vec4u {
  var color = vec4f();
  var nearest = 0;
  for (var i = 0; i < 3; i++) {
    color += corner.weights[i] * unpack4x8unorm(colorOf(corner.vertices[i], corner.distance));
    nearest = select(nearest, i, corner.weights[i] > corner.weights[nearest]);
  }
  return vec4u(corner.vertices[nearest] + 1, bitcast<u32>(corner.distance), pack4x8unorm(corner.lit * color), 0);
}
