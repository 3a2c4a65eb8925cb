// Frustum culling of oriented boxes by their projected radius, as in Ericson, "Real-Time Collision Detection" (2005),
// 5.2.3. An element is an instance.

import bindings::{hull, matrices, sources};
import package::input::matrices::{columnOf, instanceAt};
import package::shared::marks::{Mark};
import package::shared::routes::{UNCUT};

// More than the roundings between the float64 planes and a distance, so that no visible instance is lost to them.
const CULL_MARGIN = 12.0 * 0x1p-24f;

fn classify(element: u32) -> Mark {
  let instance = instanceAt(element, hull.origin.xyz);
  let m = instance.linear;
  let centre = m * hull.centre.xyz + instance.translation;
  let size = mat3x3f(abs(m[0]), abs(m[1]), abs(m[2])) * (abs(hull.centre.xyz) + hull.extent.xyz) + abs(instance.translation);
  var outside = !instance.valid;
  for (var i = 0u; i < hull.count; i++) {
    let plane = hull.planes[i];
    let radius = dot(abs(plane.xyz * m), hull.extent.xyz);
    outside |= dot(plane.xyz, centre) + plane.w + radius < -CULL_MARGIN * dot(abs(plane.xyz), size);
  }
  return Mark(u32(!outside), UNCUT);
}

fn hasOutput() -> bool {
  return min(arrayLength(&matrices), arrayLength(&sources)) != 0u;
}

fn writeRow(element: u32, source: u32, row: u32) {
  for (var column = 0u; column < 4u; column++) { matrices[4u * row + column] = columnOf(element, column); }
  sources[row] = source;
}
