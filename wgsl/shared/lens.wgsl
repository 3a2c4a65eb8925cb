// The plain lenses, by OpenCV's models: Brown-Conrady with a rational radial term, and Kannala-Brandt's fisheye.

import constants::{FISHEYE, NO_LENS};
import package::shared::tile::{view};

struct Bent {
  ndc: vec2f,
  beyond: bool,
}

// atan(r) / r from r². WGSL's atan is only good to 4,096 ULP. Halving the angle twice brings its tangent
// below 0.42, where nine terms of the series are enough, and never divides by r.
fn arctangentRatio(r2: f32) -> f32 {
  let a = 1.0 + sqrt(1.0 + r2);
  let g = 1.0 / (a + sqrt(fma(a, a, r2)));
  let s = r2 * g * g;
  var sum = 1.0 / 17.0;
  for (var k = 7; k >= 0; k--) { sum = fma(-s, sum, 1.0 / f32(2 * k + 1)); }
  return 4.0 * g * sum;
}

// Takes the pinhole camera's NDC through the view's lens, if it has one.
fn bend(ndc: vec2f) -> Bent {
  if view.features.y == NO_LENS { return Bent(ndc, false); }
  let uv = clamp(fma(ndc, view.toLens.xy, view.toLens.zw), vec2f(-1e6), vec2f(1e6));
  let reach = dot(uv, uv);
  let r2 = min(reach, view.tangential.w);
  var shrink = 1.0;
  if view.features.y == FISHEYE { shrink = arctangentRatio(r2); }
  let s = r2 * shrink * shrink;
  let n = view.numerator;
  let d = view.denominator;
  let above = fma(s, fma(s, fma(s, fma(s, n.w, n.z), n.y), n.x), 1.0);
  let below = fma(s, fma(s, fma(s, d.z, d.y), d.x), 1.0);
  let p = view.tangential.yx;
  let bent = fma(uv, vec2f(shrink * above / below + 2.0 * dot(p, uv)), p * r2);
  return Bent(fma(bent, view.fromLens.xy, view.fromLens.zw), reach > view.tangential.z);
}
