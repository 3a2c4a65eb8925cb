import type { View } from 'clipspace';
import { fitOrbit, frustumPlanes, type Orbit, quaternionToMatrix, type UpAxis } from 'clipspace/camera';
import { colorCloud, orbitCloud } from 'clipspace/cloud';
import type { Model } from '../model/model.js';
import type { Frame } from '../render/renderer.js';
import type { Size } from '../ui/dom.js';
import { isDark } from '../ui/theme.js';
import type { Camera } from './cameras.js';

/** A camera, with the value of its setting. */
export interface Rig {
  camera: Camera;
  amount: number;
}

export interface Look {
  colors: Uint32Array | undefined;
  /** Scales the size of points that about closes the gaps between them. */
  pointScale: number;
  thinning: number;
  /** If there is one, `thinning` is a guess at what it leaves. */
  budget: number | undefined;
  clipPlanes: number[][];
}

// biome-ignore format: top, then bottom
const BACKDROPS = {
  dark: [[11, 15, 25], [30, 39, 58]],
  light: [[214, 226, 242], [246, 248, 251]],
};
/** Points this many times as wide as their spacing leave few holes, even where they lie at random. */
const GAP = 3;
/** In CSS pixels. */
const LARGEST_POINT = 6;
/** The points from which each frame finds its range of depth. */
const RANGE_SAMPLES = 4096;
/** The darkening for a step in depth as long as a pixel is wide. */
const RELIEF = 0.025;
/** Over the viewer's left shoulder, in the camera's space. */
const LIGHT = [-0.36, 0.48, 0.8];

/** The orbit from which a camera first sees a model. */
export function homeOrbit(model: Model, up: UpAxis, { camera, amount }: Rig, viewport: Size): Orbit {
  const viewAngle = camera.viewAngle?.(amount) ?? 0;
  const usual = orbitCloud(model.positions, viewport, { up, viewAngle: (180 * viewAngle) / Math.PI });
  // The near and far planes touch the sphere, and reverse perspective sets its eye by it, so it is the model's own.
  const orbit = { ...usual, sphere: { center: model.origin, radius: model.radius } };
  if (!camera.orientation) return orbit;
  const turned = { ...orbit, orientation: Array.from(camera.orientation(up, amount)) };
  return fitOrbit(turned, { positions: model.sample, viewport, fill: camera.fill ?? 0.85 });
}

/** The ends of the ramp for the distances from the near plane of those `positions` that are in view. */
function distanceRange(positions: Float64Array, view: View): [number, number] {
  const planes = frustumPlanes(view);
  const count = positions.length / 3;
  const distance = new Float64Array(Math.min(count, RANGE_SAMPLES)).map((_, i, { length }) => {
    const at = 3 * Math.floor((i * count) / length);
    const from = (plane: Float64Array): number =>
      plane[0] * positions[at] + plane[1] * positions[at + 1] + plane[2] * positions[at + 2] + plane[3];
    return planes.every((plane) => from(plane) >= 0) ? from(planes[4]) : NaN;
  });
  const measured = { positions: positions.subarray(0, 3 * distance.length), attributes: { distance } };
  return colorCloud(measured, { colorBy: 'distance' }).range ?? [0, 0];
}

/** `scale` is the frame's pixels for each of the CSS pixels in `size`. */
export function composeFrame(model: Model, orbit: Orbit, rig: Rig, look: Look, size: Size, scale: number): Frame {
  // An even width splits into whole pixels for two eyes.
  const [width, height] = [2 * Math.ceil((scale * size.width) / 2), Math.ceil(scale * size.height)];
  const eyes = rig.camera
    .eyes(orbit, { width, height }, rig.amount)
    .map((eye) => ({ ...eye, view: { ...eye.view, clipPlanes: look.clipPlanes } }));
  const pixelsAUnit = (Math.min(width, height) / (2 * orbit.halfSize)) * (eyes[0].view.viewport.width / width);
  const gap = Math.min(GAP * model.spacing * Math.sqrt(look.thinning) * pixelsAUnit, LARGEST_POINT * scale);
  const [low, high] = look.colors ? [0, 0] : distanceRange(model.sample, eyes[0].view);
  const turn = quaternionToMatrix(orbit.orientation);
  return {
    width,
    height,
    eyes,
    colors: look.colors,
    ramp: [low, high > low ? high : low + 2 * model.radius],
    pointSize: Math.max(Math.round(look.pointScale * Math.max(gap, scale)), 1),
    thinning: look.budget ? 1 : look.thinning,
    budget: look.budget,
    relief: RELIEF * pixelsAUnit,
    light: [0, 1, 2].map((axis) => LIGHT.reduce((sum, along, i) => sum + along * turn[4 * i + axis], 0)),
    backdrop: BACKDROPS[isDark() ? 'dark' : 'light'],
  };
}
