// Physical screens with an eye anywhere in front of them. Clip w is the distance from the eye, square to the screen.

import { describe, finite, object, oneOf, positive } from '../core/check.js';
import { bad, invalid } from '../core/errors.js';
import type { View, Viewport } from '../core/types.js';
import { checkView } from '../core/view.js';
import { aligned, intoBasis } from './basis.js';
import { distances, unit, vector } from './check.js';
import { composeForward, type ViewOptions } from './compose.js';
import { multiply, transformPoint } from './mat4.js';
import type { NearFar } from './types.js';
import { cross, length, midpoint } from './vec3.js';
import { centred, seenFrom, volume } from './volume.js';

export interface OffAxisOptions extends NearFar {
  /** The screen is ±`halfWidth` by ±`halfHeight`, in the plane z = 0. */
  halfWidth: number;
  halfHeight: number;
  /** In the screen's space, with z > 0. `near` and `far` are measured from it. */
  eye: ArrayLike<number>;
}

/** What the views of a rig share. Its projections have depth from 0 to 1, and no lens. */
export type RigOptions = Omit<ViewOptions, 'depthRange' | 'lens'>;

/** The projection from a screen's own space, for an eye anywhere in front of it. `far` may be Infinity. */
export function offAxis(options: OffAxisOptions): Float64Array {
  const { halfWidth, halfHeight, eye, near, far } = object(options, 'options');
  const [x, y, z] = vector(eye, 'eye');
  const screen = centred(positive(halfWidth, 'halfWidth'), positive(halfHeight, 'halfHeight'));
  distances(near, far);
  return volume(seenFrom(screen, positive(z, 'eye[2]')), z - near, z - far, [z, -1], x / z, y / z);
}

export interface StereoOptions extends OffAxisOptions, RigOptions {
  /** The distance between the eyes, which lie along x on either side of `eye`. */
  separation: number;
}

/** The left and the right eye's views of one screen. They never toe in, so the screen's plane has no parallax. */
export function stereoViews(options: StereoOptions): [left: View, right: View] {
  const [x, y, z] = vector(object(options, 'options').eye, 'eye');
  return eyePair(options, (offset) => offAxis({ ...options, eye: [x + offset, y, z] }));
}

export function eyePair(
  options: RigOptions & { separation: number },
  projectionAt: (offset: number) => Float64Array,
): [left: View, right: View] {
  const half = finite(object(options, 'options').separation, 'separation') / 2;
  const viewAt = (offset: number): View => rigView(options, projectionAt(offset));
  return [viewAt(-half), viewAt(half)];
}

function rigView(options: ViewOptions, projection: Float64Array): View {
  oneOf(options.depthRange, 'depthRange', ['zero-to-one']);
  return composeForward({ ...options, projection });
}

/** A flat screen, by three of its corners as the viewer sees them. */
export interface Wall {
  bottomLeft: ArrayLike<number>;
  bottomRight: ArrayLike<number>;
  topLeft: ArrayLike<number>;
  viewport: Viewport;
}

export interface CaveOptions extends NearFar, Omit<RigOptions, 'viewport'> {
  walls: readonly Wall[];
  /** In the walls' space, into which `view` takes the world. */
  eye: ArrayLike<number>;
}

/**
 * A view for each wall of a CAVE, or for a head-tracked display, which is one wall. Each given corner lands on its
 * viewport's corner, even where the wall was not measured quite square.
 */
export function caveViews(options: CaveOptions): View[] {
  const { walls, near, far } = object(options, 'options');
  if (!Array.isArray(walls)) throw bad('walls', `is ${describe(walls)}; expected an array of walls`);
  const eye = vector(options.eye, 'eye');
  return walls.map((wall: Wall, i) => {
    const field = `walls[${i}]`;
    const toWall = wallSpace(object(wall, field), field);
    const seat = transformPoint(toWall, eye);
    if (!(seat[2] > 0)) throw bad('eye', `is not in front of ${field}; give its corners as the viewer sees them`);
    const projection = multiply(offAxis({ halfWidth: 1, halfHeight: 1, eye: seat, near, far }), toWall);
    return rigView({ ...options, viewport: wall.viewport }, projection);
  });
}

/** The space in which the wall spans ±1 in x and y, and z is the distance from it. */
function wallSpace(wall: Wall, field: string): Float64Array {
  const corners = ['bottomLeft', 'bottomRight', 'topLeft'] as const;
  const [origin, right, top] = corners.map((name) => vector(wall[name], `${field}.${name}`));
  const [across, up] = [right, top].map((corner) => corner.map((value, axis) => (value - origin[axis]) / 2));
  if (aligned(unit(across, field, `the bottom edge of ${field}`), unit(up, field, `the left edge of ${field}`))) {
    throw invalid(`the corners of ${field} lie on one line`, field);
  }
  const area = length(cross(across, up));
  const normal = unit(cross(across, up), field);
  const [x, y] = [cross(up, normal), cross(normal, across)].map((row) => row.map((value) => value / area));
  return intoBasis([x, y, normal], midpoint(right, top));
}

/**
 * Sets views side by side: of n views, each is squeezed into its own nth of its viewport's width, and clipped there.
 * With `keepAspect` it shrinks as much in height, about its middle.
 */
export function splitScreen(views: readonly View[], options: { keepAspect?: boolean } = {}): View[] {
  if (!Array.isArray(views)) throw bad('views', `is ${describe(views)}; expected an array of views`);
  const scaleX = 1 / views.length;
  const scaleY = oneOf(object(options, 'options').keepAspect, 'keepAspect', [false, true]) ? scaleX : 1;
  return views.map((view: View, i) => {
    const whole = checkView(view, undefined, undefined, i);
    const [width, height] = [whole.width * scaleX, whole.height * scaleY];
    const [x, y] = [whole.x + i * width, whole.y + (whole.height - height) / 2];
    const part: View = { ...view, viewport: { ...view.viewport, x, y, width, height } };
    if (view.lens) {
      const { fx, fy, cx, cy } = view.lens;
      const centre = { cx: x + (cx - whole.x) * scaleX, cy: y + (cy - whole.y) * scaleY };
      part.lens = { ...view.lens, fx: fx * scaleX, fy: fy * scaleY, ...centre };
    }
    return part;
  });
}
