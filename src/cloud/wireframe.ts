// A mesh's edges as segments on screen, without those that are out of sight.
import { clipRows, meet, valueAt } from '../camera/planes.js';
import { cross } from '../camera/vec3.js';
import { object, oneOf } from '../core/check.js';
import { bad } from '../core/errors.js';
import type { Cull, Primitives, TriangleOptions, View } from '../core/types.js';
import type { CheckedView } from '../core/view.js';
import type { Engine } from '../engine/types.js';
import { checkCloudView, checkFunction } from './check.js';
import type { CloudInput } from './cloud.js';
import { type Occluder, occluderTest, requireMesh } from './occluder.js';
import { reduceView } from './reduce.js';
import { densityOf, drawSurface, type Hides, type Mesh } from './surface.js';

export interface WireframeOptions extends TriangleOptions {
  /** Leaves out what the mesh's own faces hide. */
  hideLines?: boolean;
  /** Leaves out what another mesh hides. */
  occluder?: Occluder;
  /** An aborted job rejects with `signal.reason`. */
  signal?: AbortSignal;
}

/** An edge lies in its own triangles but for rounding. */
const OWN_SURFACE = { distance: 0, pixels: 0.05 };
/** How often the pixel in which a line goes out of sight is halved. */
const HALVINGS = 5;

/** The triangles that `cull` leaves. The sign of the volume in clip x, y and w tells their facing on any side of the eye. */
function culled(mesh: Mesh, view: CheckedView, cull: Cull): Mesh {
  if (cull === 'none') return mesh;
  const { positions, indices } = mesh;
  const { x, y, w } = clipRows(view);
  const kept: number[] = [];
  for (let at = 0; at < indices.length; at += 3) {
    const corners = [indices[at], indices[at + 1], indices[at + 2]];
    const [a, b, c] = corners.map((i) => {
      const point = [positions[3 * i], positions[3 * i + 1], positions[3 * i + 2], 1];
      return [valueAt(x, point), valueAt(y, point), valueAt(w, point)];
    });
    const normal = cross(b, c);
    const volume = a[0] * normal[0] + a[1] * normal[1] + a[2] * normal[2];
    if (cull === 'back' ? volume > 0 : volume < 0) kept.push(...corners);
  }
  return { ...mesh, indices: Uint32Array.from(kept) };
}

/** Pairs of indices, each edge once. */
function edgesOf({ indices }: Mesh): Uint32Array {
  const keys = new BigUint64Array(indices.length);
  const pairs = new Uint32Array(keys.buffer);
  for (let at = 0; at < indices.length; at++) {
    const next = indices[at % 3 === 2 ? at - 2 : at + 1];
    pairs[2 * at] = Math.min(indices[at], next);
    pairs[2 * at + 1] = Math.max(indices[at], next);
  }
  keys.sort();
  let count = 0;
  for (let i = 0; i < keys.length; i++) if (i === 0 || keys[i] !== keys[count - 1]) keys[count++] = keys[i];
  return pairs.subarray(0, 2 * count);
}

/** The ends of the stretches that are in sight, of the pieces that `clipLines` made of the edges. Each pixel is tried. */
function inSight(
  { positions }: Mesh,
  edges: Uint32Array,
  pieces: Primitives,
  view: CheckedView,
  hides: Hides,
): number[] {
  const { count, sources, screen, weights } = pieces;
  const rows = clipRows(view);
  const eye = meet(rows.x, rows.y, rows.w);
  const ends: number[] = [];
  for (let i = 0; i < count; i++) {
    const [a, b] = [3 * edges[2 * sources[i]], 3 * edges[2 * sources[i] + 1]];
    const along = (t: number, k: number): number => positions[a + k] + t * (positions[b + k] - positions[a + k]);
    const point = (t: number): number[] => [along(t, 0), along(t, 1), along(t, 2)];
    const [from, to] = [weights[4 * i + 1], weights[4 * i + 3]];
    const [first, last] = view.lens?.radial
      ? [from, to].map((t) => Math.hypot(...point(t).map((value, k) => value - eye[k] / eye[3])))
      : [screen[8 * i + 3], screen[8 * i + 7]];
    // Even steps on screen are uneven along the edge.
    const place = (share: number): number =>
      from + ((to - from) * share * first) / (share * first + (1 - share) * last);
    const shows = (share: number): boolean => {
      const t = place(share);
      return !hides(along(t, 0), along(t, 1), along(t, 2));
    };
    const steps = Math.ceil(Math.hypot(screen[8 * i + 4] - screen[8 * i], screen[8 * i + 5] - screen[8 * i + 1])) || 1;
    let showing = shows(0.5 / steps);
    if (showing) ends.push(...point(from));
    for (let step = 1; step < steps; step++) {
      if (shows((step + 0.5) / steps) === showing) continue;
      let change = step;
      for (let n = 0, half = 0.25; n < HALVINGS; n++, half /= 2)
        change += shows(change / steps) === showing ? half : -half;
      ends.push(...point(place(change / steps)));
      showing = !showing;
    }
    if (showing) ends.push(...point(to));
  }
  return ends;
}

/**
 * The edges of a mesh as segments for `writeSvg`, which through a lens follow their curves. `sources` tells only which
 * segments belong to one line.
 */
export async function wireframeOf(
  engine: Engine,
  input: CloudInput,
  view: View,
  options: WireframeOptions = {},
): Promise<Primitives> {
  checkFunction(object(engine, 'engine').clipLines, 'engine.clipLines');
  const checked = checkCloudView(view);
  if (view.range) throw bad('view.range', 'is for points; a wireframe takes the whole mesh');
  const { hideLines, occluder, cull, signal } = object(options, 'options');
  oneOf(hideLines, 'hideLines', [false, true]);
  const facing = oneOf(cull, 'cull', ['none', 'back', 'front']);
  const mesh = culled(await requireMesh(input, 'cloud'), checked, facing);
  const edges = edgesOf(mesh);
  const pieces = await engine.clipLines({ positions: mesh.positions, indices: edges }, view, { signal });
  if (!hideLines && occluder === undefined) return pieces;

  const stage = { engine, view: reduceView(view), signal };
  const own = hideLines ? (await drawSurface(stage, mesh, densityOf(stage))).hider(OWN_SURFACE) : undefined;
  const other = occluder === undefined ? undefined : await occluderTest(stage, occluder);
  const ends = inSight(mesh, edges, pieces, checked, (x, y, z) => Boolean(own?.(x, y, z) || other?.(x, y, z)));
  return engine.clipLines(Float64Array.from(ends), view, { signal });
}
