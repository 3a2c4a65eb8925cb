// Reads packed x, y, z. An array of vec3 would have a stride of 16 bytes.

struct Packed {
  x: u32,
  y: u32,
  z: u32,
}

@group(0) @binding(2) var<storage, read> vertices: array<Packed>;

fn hasInput() -> bool {
  return arrayLength(&vertices) != 0u;
}

fn fetch(i: u32) -> vec3u {
  let v = vertices[i];
  return vec3u(v.x, v.y, v.z);
}
