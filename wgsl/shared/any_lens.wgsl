// Every lens that lens.wgsl does not take, from a ray and not from a point of the plane z = 1: Kannala-Brandt past a
// right angle, Mei's unified model, equirectangular panoramas, and OpenCV's thin prism and tilted sensor.

import constants::{EQUIRECTANGULAR, WIDE_FISHEYE};
import package::shared::lens::{Bent, arctangentRatio};
import package::shared::tile::{view};

const PI = 3.14159265358979;

struct Ray {
  // In camera space, with its greatest coordinate 1 in size, so that no square overflows.
  direction: vec3f,
  size: f32,
}

fn rayOf(position: vec4f) -> Ray {
  let xy = fma(position.xy, view.toLens.xy, view.toLens.zw * position.w);
  let ray = vec3f(fma(-view.optics.x, xy.y, xy.x), xy.y, position.w);
  let size = max(max(abs(ray.x), abs(ray.y)), abs(ray.z));
  return Ray(ray / max(size, 0x1p-126f), size);
}

// Whether the open view's lens sees to a right angle, so that the distance from its centre stands in for w.
fn isRadial() -> bool {
  return view.features.z != 0u;
}

fn distanceOf(position: vec4f) -> f32 {
  let ray = rayOf(position);
  return ray.size * sqrt(dot(ray.direction, ray.direction));
}

// atan2(across, along) for an `across` of 0 or more, by the tangent of half the angle to the nearer end of the axis.
fn angleOf(across: f32, along: f32) -> f32 {
  let t = across / max(sqrt(fma(across, across, along * along)) + abs(along), 0x1p-126f);
  let acute = 2.0 * t * arctangentRatio(t * t);
  return select(acute, PI - acute, along < 0.0);
}

fn bendRay(position: vec4f) -> Bent {
  let ray = rayOf(position).direction;
  let reach = sqrt(dot(ray, ray));
  let model = view.features.y;
  var uv: vec2f;
  var beyond = ray.z <= view.optics.z * reach;
  if model == WIDE_FISHEYE {
    let across = sqrt(dot(ray.xy, ray.xy));
    let angle = angleOf(across, ray.z);
    uv = ray.xy * (angle / max(across, 0x1p-100f));
    beyond |= angle * angle > view.tangential.z;
  } else if model == EQUIRECTANGULAR {
    let angles = vec2f(angleOf(abs(ray.x), ray.z), angleOf(abs(ray.y), sqrt(dot(ray.xz, ray.xz))));
    uv = select(angles, -angles, ray.xy < vec2f());
  } else {
    uv = ray.xy / max(fma(view.optics.y, reach, ray.z), 1e-6);
  }
  let s = min(dot(uv, uv), view.tangential.w);
  beyond |= dot(uv, uv) > view.tangential.z;

  let n = view.numerator;
  let d = view.denominator;
  let above = fma(s, fma(s, fma(s, fma(s, n.w, n.z), n.y), n.x), view.optics.w);
  let below = fma(s, fma(s, fma(s, d.z, d.y), d.x), 1.0);
  let off = s - view.pole.x;
  let bridged = 1.0 + view.pole.y * off / max(off * off, view.pole.z);
  let p = view.tangential.yx;
  let bent = vec3f(fma(uv, vec2f(above / below * bridged + 2.0 * dot(p, uv)), (p + fma(vec2f(s), view.prism.yw, view.prism.xz)) * s), 1.0);
  let w = dot(view.sensorW.xyz, bent);
  return Bent(vec2f(dot(view.sensorX.xyz, bent), dot(view.sensorY.xyz, bent)) / max(w, 1e-6), beyond | (w <= 0.0));
}
