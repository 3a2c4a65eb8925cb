// The camera that is looked at: two eyes before a screen in the plane z = 0.
import type { View } from 'clipspace';
import { frustumCorners, frustumPlanes, stereoViews } from 'clipspace/camera';

export interface RigSettings {
  /** Degrees, from the screen's bottom to its top. */
  fov: number;
  near: number;
  far: number;
  separation: number;
}

export const EYE_DISTANCE = 3.4;
export const EYE_PICTURE = { width: 300, height: 200 };
export const PLANE_NAMES = ['left', 'right', 'bottom', 'top', 'near', 'far'];
const NORMAL_LENGTH = 0.42;

export function rigViews({ fov, ...rest }: RigSettings): View[] {
  const halfHeight = EYE_DISTANCE * Math.tan((fov * Math.PI) / 360);
  const halfWidth = (halfHeight * EYE_PICTURE.width) / EYE_PICTURE.height;
  return stereoViews({ ...rest, halfWidth, halfHeight, eye: [0, 0, EYE_DISTANCE], viewport: EYE_PICTURE });
}

/** Each is packed x, y, z: two vertices for each segment, and three for each triangle of `walls`. */
export type Outline = Record<'edges' | 'rays' | 'normals' | 'walls', Float64Array>;

/** The parts of a view's frustum. `normals` start on the middle of each plane and point inward. */
export function outlineOf(view: View, eye: number[]): Outline {
  // Bits 1, 2 and 4 of a corner's index mean right, top and far.
  const corners = frustumCorners(view).map((corner) => [...corner.subarray(0, 3)]);
  const faces = PLANE_NAMES.map((_, plane) => corners.filter((_, i) => ((i >> (plane >> 1)) & 1) === (plane & 1)));
  const edges = corners.flatMap((from, i) => [1, 2, 4].flatMap((bit) => (i & bit ? [] : [from, corners[i | bit]])));
  const normals = frustumPlanes(view).flatMap((plane, i) => {
    const middle = [0, 1, 2].map((axis) => faces[i].reduce((sum, corner) => sum + corner[axis] / 4, 0));
    return [middle, middle.map((value, axis) => value + NORMAL_LENGTH * plane[axis])];
  });
  return {
    edges: Float64Array.from(edges.flat()),
    rays: Float64Array.from(corners.slice(0, 4).flatMap((corner) => [...eye, ...corner])),
    normals: Float64Array.from(normals.flat()),
    walls: Float64Array.from(faces.flatMap(([a, b, c, d]) => [a, b, d, a, d, c]).flat()),
  };
}
