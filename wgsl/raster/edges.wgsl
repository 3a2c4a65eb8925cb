// What the kernels of scan conversion share: a piece's edges and box, and one pixel's part in the current phase.

import bindings::{params, pixelDepths, pixelKeys, pixelSources, pixelWs, queue};
import constants::{SUBPIXELS};
import structs::{Piece};
import package::raster::pixels::{CONTESTED, FIRST, claimPixel, takePixel};
import package::raster::steps::{THIS_STEP, TIED};

const PIXEL = i32(SUBPIXELS);
const CENTRE = PIXEL / 2;

// Edge i starts at the corner after corner i, so its function is that corner's weight.
struct Edges {
  xs: vec3i,
  ys: vec3i,
  runs: vec3i,
  rises: vec3i,
  // What each function must exceed: −1 for a top or left edge, which owns the centres on it, else 0.
  bias: vec3f,
  // Twice the area, in subpixels.
  area: f32,
  // The box of pixels whose centres the piece may cover.
  first: vec2i,
  end: vec2i,
}

struct Canvas { phase: u32, size: vec2i, depths: vec2f }

// a × b − c × d, with its sign exact. Wrapping integers have the low 32 bits right, and floats tell when that is all.
fn determinant2(a: vec3i, b: vec3i, c: vec3i, d: vec3i) -> vec3f {
  let rough = vec3f(a) * vec3f(b) - vec3f(c) * vec3f(d);
  return select(rough, vec3f(a * b - c * d), abs(rough) < vec3f(0x1p30f));
}

// Read ahead of a loop, with the lengths of the planes, for the reason that openTile gives.
fn openCanvas() -> Canvas {
  let length = min(min(arrayLength(&pixelKeys), arrayLength(&pixelSources)), min(arrayLength(&pixelDepths), arrayLength(&pixelWs)));
  let size = select(vec2u(params.width, params.height), vec2u(), length == 0u);
  return Canvas(atomicLoad(&queue[THIS_STEP]) / 3u, vec2i(size), bitcast<vec2f>(vec2u(params.lowDepth, params.highDepth)));
}

fn edgesOf(piece: Piece, canvas: Canvas) -> Edges {
  let xs = piece.xs.yzx;
  let ys = piece.ys.yzx;
  var runs = xs.yzx - xs;
  var rises = ys.yzx - ys;
  let area = determinant2(runs.xxx, rises.yyy, rises.xxx, runs.yyy).x;
  // Both windings are drawn, so the edges of one are turned round.
  runs = select(runs, -runs, area < 0.0);
  rises = select(rises, -rises, area < 0.0);
  let owned = (rises < vec3i()) | ((rises == vec3i()) & (runs > vec3i()));
  let least = vec2i(min(min(xs.x, xs.y), xs.z), min(min(ys.x, ys.y), ys.z));
  let most = vec2i(max(max(xs.x, xs.y), xs.z), max(max(ys.x, ys.y), ys.z));
  // Floats hold these exactly, and a CPU shifts and divides integers lane by lane.
  let first = vec2i(vec2f(max(least + CENTRE - 1, vec2i())) * (1.0 / SUBPIXELS));
  let end = min(vec2i(vec2f(max(most + CENTRE, vec2i())) * (1.0 / SUBPIXELS)), canvas.size);
  return Edges(xs, ys, runs, rises, -vec3f(owned), abs(area), first, select(max(first, end), first, area == 0.0));
}

// Each edge's function at a pixel's centre.
fn edgesAt(edges: Edges, pixel: vec2i) -> vec3f {
  let centre = pixel * PIXEL + CENTRE;
  return determinant2(edges.runs, centre.y - edges.ys, edges.rises, centre.x - edges.xs);
}

// `shares` are the weights of the piece's corners at the pixel's centre.
fn visitPixel(canvas: Canvas, pixel: u32, piece: Piece, shares: vec3f) {
  let key = dot(shares, piece.keys);
  let bits = bitcast<u32>(key) & 0x7fffffffu;
  var fills = false;
  if canvas.phase == 0u {
    takePixel(pixel, bits);
  } else if canvas.phase == 1u {
    let claim = claimPixel(pixel, bits, piece.source);
    if claim == CONTESTED { atomicStore(&queue[TIED], 1u); }
    fills = claim == FIRST;
  } else {
    fills = bits == atomicLoad(&pixelKeys[pixel]) && piece.source == atomicLoad(&pixelSources[pixel]);
  }
  if fills {
    pixelDepths[pixel] = bitcast<u32>(canvas.depths.x + key * (canvas.depths.y - canvas.depths.x));
    // On screen it is 1 / w that is linear.
    pixelWs[pixel] = bitcast<u32>(1.0 / dot(shares, piece.inverses));
  }
}
