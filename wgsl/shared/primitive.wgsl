// What segments and triangles share: classifying by outcodes, and writing vertices with their weights.

@group(0) @binding(6) var<storage, read_write> rows: array<vec4f>;
@group(0) @binding(7) var<storage, read_write> sources: array<u32>;
@group(0) @binding(8) var<storage, read_write> weights: array<f32>;

struct Primitive {
  corners: array<ClipVertex, CORNERS>,
  // Wholly outside one plane, or not finite.
  rejected: bool,
  // Inside every plane.
  whole: bool,
}

fn classify(vertex: u32) -> Primitive {
  var corners: array<ClipVertex, CORNERS>;
  var every = ~0u;
  var some = 0u;
  for (var i = 0u; i < CORNERS; i++) {
    let v = transformVertex(vertex + i);
    let outcode = outcodeOf(v);
    every &= outcode;
    some |= outcode;
    corners[i] = ClipVertex(v.position, v.point, v.far, vec3f(vec3u(i) == vec3u(0u, 1u, 2u)));
  }
  return Primitive(corners, (every | (some & 128u)) != 0u, some == 0u);
}

fn extraPlanes() -> ClipPlanes {
  if PLANES { return ClipPlanes(view.planes, view.features.x); }
  return ClipPlanes();
}

fn writeCorner(row: u32, corner: u32, v: ClipVertex) {
  let at = row * CORNERS + corner;
  rows[at] = visibleRowOf(vec4f(v.position.xyz, max(v.position.w, 1.17549435e-38)));
  for (var i = 0u; i < CORNERS; i++) { weights[at * CORNERS + i] = v.weights[i]; }
}
