// The even-odd rule, four edges at a time. src/core/region.ts lays the table out.

import bindings::{regions};
import constants::{
  EDGE_END, EDGE_HIGH, EDGE_INTERCEPT, EDGE_LEFT, EDGE_LOW, EDGE_RIGHT, EDGE_SLOPE, REGION_BANDS, REGION_BOX,
  REGION_STARTS, REGION_TO_PIXELS
};
import package::shared::tile::{view};

fn regionFloats(slot: u32) -> vec4f {
  return bitcast<vec4f>(regions[slot]);
}

fn bandStart(table: u32, band: u32) -> u32 {
  return table + regions[table + REGION_STARTS + band / 4u][band % 4u];
}

fn outsideRegion(ndc: vec2f) -> bool {
  let table = view.features.w;
  if table == 0u { return false; }
  let toPixels = regionFloats(table + REGION_TO_PIXELS);
  let p = fma(ndc, toPixels.xy, toPixels.zw);
  let box = regionFloats(table + REGION_BOX);
  if !all((p >= box.xy) & (p < box.zw)) { return true; }
  let bands = regionFloats(table + REGION_BANDS);
  let band = u32(clamp((p.y - bands.x) * bands.y, 0.0, bands.z));
  let y = vec4f(p.y);
  var odd = vec4u();
  let end = bandStart(table, band + 1u);
  for (var at = bandStart(table, band); at < end; at += EDGE_END) {
    let line = fma(regionFloats(at + EDGE_SLOPE), y, regionFloats(at + EDGE_INTERCEPT));
    let x = min(max(line, regionFloats(at + EDGE_LEFT)), regionFloats(at + EDGE_RIGHT));
    odd ^= vec4u((y >= regionFloats(at + EDGE_LOW)) & (y < regionFloats(at + EDGE_HIGH)) & (vec4f(p.x) < x));
  }
  return (odd.x ^ odd.y ^ odd.z ^ odd.w) == 0u;
}
