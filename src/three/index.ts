import { LINE_STRIP } from '../core/geometry.js';
import type { Cull, View, Viewport } from '../core/types.js';
import { drawnOf, instancesOf, type Vertices } from './geometry.js';
import { checkDrawable, materialsOf } from './refuse.js';
import type { ThreeCamera, ThreeObject } from './types.js';
import { cullOf, viewOf } from './view.js';

/** What three.js draws of one object, in the engine's terms. */
export interface ThreeDraw {
  /** On three.js's own arrays, where their layout allows. */
  geometry: Vertices;
  view: View;
  /** Pass it to `clipLines`: `'strip'` for a `Line` or a `LineLoop`. */
  topology: 'list' | 'strip';
  /** Pass it to `clipTriangles` to leave out the faces that the material's `side` does. */
  cull: Cull;
  /** The segments or triangles before the draw range, which `geometry` leaves out and `sources` do not count. */
  first: number;
}

/**
 * The geometry and view of `Points`, a `Line`, `LineSegments`, a `LineLoop`, a `Mesh` or an `InstancedMesh`, without
 * its children. It brings both world matrices up to date as a render would, and throws for what a shader would move.
 */
export function fromThree(object: ThreeObject, camera: ThreeCamera, viewport: Viewport): ThreeDraw {
  const drawable = checkDrawable(object);
  const { geometry, topology, start, end, range } = drawnOf(drawable);
  const materials = materialsOf(drawable, start, end);
  const view = viewOf(object, materials, camera, { viewport, range, instances: instancesOf(drawable) });
  return {
    geometry,
    view,
    topology: topology === LINE_STRIP ? 'strip' : 'list',
    cull: cullOf(object, materials),
    first: range ? 0 : Math.floor(start / topology.step),
  };
}
