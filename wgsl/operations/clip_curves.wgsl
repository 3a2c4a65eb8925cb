// A segment through a lens, as a polyline: adaptive subdivision, without recursion. `src/core/curves.ts` takes the same
// steps, and explains the constants. Every segment takes the general route, and is traced once to count and once to write.

import bindings::{screen, sources, weights};
import constants::{
  ANY_LENS, CLIP_OUT_PLANES, CLIP_OUT_Z_HIGH, CLIP_OUT_Z_LOW, CLIP_SPACE, FINEST, FLATNESS, LONGEST_PIECE,
  LONGEST_UNSEEN, MOST_STEPS, PLANES
};
import package::shared::any_lens::{distanceOf, isRadial, rayOf};
import package::shared::clip::{ClipVertex};
import package::shared::marks::{Mark, hasRoom};
import package::shared::outcode::{clipDistance, clipIsAhead};
import package::shared::primitive::{cornerOf};
import package::shared::routes::{ANY_PLANES, UNCUT, isRejected};
import package::shared::tile::{view};
import package::shared::vertex::{depthOf, outcodeOf, throughLens, transformCorner};
import package::shared::viewport::{clipToViewport};

struct Sample {
  // In pixels from the middle of the viewport.
  at: vec2f,
  valid: bool,
}

// Where the pieces go. With a `count` of 0 they are only counted.
struct Sink {
  row: u32,
  count: u32,
  found: u32,
}

fn classify(vertex: u32) -> Mark {
  let a = outcodeOf(transformCorner(vertex, 0u));
  let b = outcodeOf(transformCorner(vertex, 1u));
  // A curve may enter the picture between two ends that lie beyond one side. Only planes reject it.
  let planes = select(CLIP_OUT_PLANES | CLIP_OUT_Z_LOW | CLIP_OUT_Z_HIGH, CLIP_OUT_PLANES, ANY_LENS && isRadial());
  return Mark(0u, select(ANY_PLANES, UNCUT, isRejected(a & b & planes, a | b)));
}

// Narrows a range to where a function that runs from a at 0 to b at 1 is not negative.
fn keepInside(range: vec2f, a: f32, b: f32) -> vec2f {
  let crossing = abs(a) / max(abs(a - b), 0x1p-126f);
  let narrowed = select(range, vec2f(max(range.x, crossing), min(range.y, crossing)), vec2f(a, b) < vec2f());
  return select(narrowed, vec2f(1.0, 0.0), max(a, b) < 0.0);
}

fn sampleAt(position: vec4f) -> Sample {
  let ahead = clipIsAhead(position.w) | (ANY_LENS && isRadial());
  let bent = throughLens(position);
  return Sample(select(vec2f(), bent.ndc * view.pixels.xy, ahead), ahead & !bent.beyond);
}

fn cameraRay(position: vec4f) -> vec3f {
  let ray = rayOf(position);
  return ray.direction * ray.size;
}

// In clip space an end has the distorted position, so that the pieces can be drawn as they are.
fn writeEnd(row: u32, end: u32, at: vec2f, position: vec4f, t: f32) {
  let depth = depthOf(position, 0.0);
  let ndc = vec3f(at / view.pixels.xy, depth.x / max(depth.z, 0x1p-126f));
  let placed = clamp(clipToViewport(ndc, view.scale.xyz, view.offset.xyz), view.low.xyz, view.high.xyz);
  screen[2u * row + end] = select(vec4f(placed, position.w), vec4f(placed, 1.0) * depth.z, CLIP_SPACE);
  weights[4u * row + 2u * end] = 1.0 - t;
  weights[4u * row + 2u * end + 1u] = t;
}

fn march(a: vec4f, b: vec4f, range: vec2f, sink: ptr<function, Sink>) {
  let lengths = max(vec2f(distanceOf(mix(a, b, range.x)), distanceOf(mix(a, b, range.y))), vec2f(0x1p-100f));
  let first = mix(a, b, range.x) / lengths.x;
  let last = mix(a, b, range.y) / lengths.y;
  let span = distance(cameraRay(first), cameraRay(last));
  let half = view.pixels.xy;
  var samples: array<Sample, 4>;
  var done = select(FINEST, 0u, range.x < range.y);
  var size = FINEST;
  for (var steps = 0u; (done < FINEST) & (steps < MOST_STEPS); steps++) {
    let u = f32(done) / f32(FINEST);
    let stride = f32(size) / f32(FINEST);
    var valid = 0u;
    // The start is taken again each time, so that the lens's code stands once.
    for (var i = 0u; i < 4u; i++) {
      samples[i] = sampleAt(mix(first, last, u + stride * select(f32(i) / 3.0, 1.0, i == 3u)));
      valid += u32(samples[i].valid);
    }
    let p = samples[0].at;
    let q = samples[3].at;
    let error = max(distance(samples[1].at, mix(p, q, 1.0 / 3.0)), distance(samples[2].at, mix(p, q, 2.0 / 3.0)));
    let low = min(min(p, q), min(samples[1].at, samples[2].at));
    let high = max(max(p, q), max(samples[1].at, samples[2].at));
    let unseen = (valid == 4u) & any(max(low, -high) - half > vec2f(2.0 * error));
    let flat = (valid == 4u) & (error <= FLATNESS);
    let settled = (span * stride <= select(LONGEST_PIECE, LONGEST_UNSEEN, valid == 0u)) & ((valid == 0u) | flat | unseen);
    if !settled & (size > 1u) {
      size /= 2u;
      continue;
    }
    var shown = keepInside(keepInside(vec2f(0.0, 1.0), half.x + p.x, half.x + q.x), half.x - p.x, half.x - q.x);
    shown = keepInside(keepInside(shown, half.y + p.y, half.y + q.y), half.y - p.y, half.y - q.y);
    if flat & (shown.x < shown.y) {
      let us = u + stride * shown;
      let ts = mix(range.xx, range.yy, us * lengths.x / ((1.0 - us) * lengths.y + us * lengths.x));
      takePiece(sink, vec4f(mix(p, q, shown.x), mix(p, q, shown.y)), a, b, ts);
    }
    done += size;
    size = select(size, 2u * size, (done & size) == 0u);
  }
}

// Writes exactly `count` pieces. Where this kernel rounds otherwise than the one that counted, and finds more, the last
// grows to take them in. Where it finds fewer, writePieces adds pieces of no length.
fn takePiece(sink: ptr<function, Sink>, ends: vec4f, a: vec4f, b: vec4f, ts: vec2f) {
  let found = (*sink).found;
  let count = (*sink).count;
  (*sink).found++;
  if count == 0u { return; }
  let row = (*sink).row + min(found, count - 1u);
  if hasRoom(row) {
    if found < count { writeEnd(row, 0u, ends.xy, mix(a, b, ts.x), ts.x); }
    writeEnd(row, 1u, ends.zw, mix(a, b, ts.y), ts.y);
  }
  lastEnd = vec3f(ends.zw, ts.y);
}

// Where the latest piece ended, and how far along the segment.
var<private> lastEnd: vec3f;

fn trace(a: ClipVertex, b: ClipVertex, sink: ptr<function, Sink>) {
  let radial = ANY_LENS && isRadial();
  var range = vec2f(0.0, 1.0);
  if PLANES {
    for (var i = 0u; i < view.features.x; i++) {
      range = keepInside(range, clipDistance(view.planes[i], a.point), clipDistance(view.planes[i], b.point));
    }
  }
  if !radial { range = keepInside(keepInside(range, a.position.z, b.position.z), a.far, b.far); }

  let start = cameraRay(a.position);
  let along = cameraRay(b.position) - start;
  let squared = max(dot(along, along), 0x1p-60f);
  let nearest = -dot(start, along) / squared;
  let closest = start + nearest * along;
  // The near and far of a radial lens are spheres.
  var hole = 0.0;
  for (var i = 0u; radial & (i < 4u); i += 2u) {
    let constant = view.radial[i + 1u];
    let radius = abs(constant) / max(abs(view.radial[i]), 1e-9 * abs(constant));
    let inside = (radius * radius - dot(closest, closest)) / squared;
    let half = sqrt(max(inside, 0.0));
    if constant < 0.0 { hole = half; } else { range = vec2f(max(range.x, nearest - half), min(range.y, nearest + half)); }
  }
  // Each side of the point nearest to the eye spans under 90°, where steps between unit rays are about even.
  for (var side = 0u; side < 2u; side++) {
    let stretch = select(vec2f(range.x, min(range.y, nearest - hole)), vec2f(max(range.x, nearest + hole), range.y), side == 1u);
    march(a.position, b.position, stretch, sink);
  }
}

fn countPieces(vertex: u32) -> u32 {
  var sink = Sink();
  trace(cornerOf(vertex, 0u), cornerOf(vertex, 1u), &sink);
  return sink.found;
}

fn writePieces(vertex: u32, source: u32, row: u32, count: u32) {
  let a = cornerOf(vertex, 0u);
  let b = cornerOf(vertex, 1u);
  var sink = Sink(row, count, 0u);
  lastEnd = vec3f(sampleAt(a.position).at, 0.0);
  trace(a, b, &sink);
  for (var i = 0u; i < count; i++) {
    if !hasRoom(row + i) { continue; }
    sources[row + i] = source;
    if i >= sink.found {
      writeEnd(row + i, 0u, lastEnd.xy, mix(a.position, b.position, lastEnd.z), lastEnd.z);
      writeEnd(row + i, 1u, lastEnd.xy, mix(a.position, b.position, lastEnd.z), lastEnd.z);
    }
  }
}
