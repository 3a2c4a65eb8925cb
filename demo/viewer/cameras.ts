// Each camera turns the one orbit that the visitor steers into views.
import type { View } from 'clipspace';
import {
  axonometricOrientation,
  composeView,
  fitWindow,
  lookFrom,
  type Orbit,
  oblique,
  orbitView,
  quaternionToMatrix,
  type Rectangle,
  sideOrientation,
  splitScreen,
  stereoViews,
  turntableOrientation,
  type UpAxis,
  viewVolume,
} from 'clipspace/camera';
import type { Eye } from '../render/renderer.js';
import type { Range } from '../ui/controls.js';
import type { Size } from '../ui/dom.js';
import { degrees } from '../ui/format.js';

export interface Camera {
  label: string;
  about: string;
  /** The library function behind it. */
  source: string;
  /** What can be adjusted. Its value is the `amount` below. */
  setting?: Range;
  /** The orbit's view angle; 0 where the view is parallel. */
  viewAngle?(amount: number): number;
  /** The side from which it starts, if not the library's usual one. */
  orientation?(up: UpAxis, amount: number): ArrayLike<number>;
  /** The share of the picture's shorter side that the scene first spans. */
  fill?: number;
  stereo?: boolean;
  eyes(orbit: Orbit, viewport: Size, amount: number): Eye[];
}

const RADIANS = Math.PI / 180;
const VIEW_ANGLE = 35;
const percent = (value: number): string => `${value}%`;
const inColor = (view: View): Eye => ({ view, channels: [1, 1, 1] });
const plain = (orbit: Orbit, viewport: Size): Eye[] => [inColor(orbitView(orbit, viewport))];

/** The orbit's own space: its view matrix, its window, and the z of the planes that touch its sphere. */
interface Space {
  view: Float64Array;
  window: Rectangle;
  screen: { halfWidth: number; halfHeight: number };
  zNear: number;
  zFar: number;
}

function spaceOf({ center, orientation, halfSize, sphere }: Orbit, size: Size): Space {
  const back = quaternionToMatrix(orientation).subarray(8, 11);
  const z = back.reduce((sum, along, i) => sum + along * (sphere.center[i] - center[i]), 0);
  const window = fitWindow({ halfSize, ...size });
  return {
    view: lookFrom({ position: center, rotation: orientation }),
    window,
    screen: { halfWidth: window.right, halfHeight: window.top },
    zNear: z + sphere.radius,
    zFar: z - sphere.radius,
  };
}

/** `shape` is that of one eye's picture. The screen's plane, which has no parallax, goes through the centre. */
function stereo(orbit: Orbit, shape: Size, viewport: Size, amount: number): View[] {
  const { view, screen, zNear, zFar } = spaceOf(orbit, shape);
  const distance = orbit.halfSize / Math.tan(orbit.viewAngle / 2);
  const far = Math.max(distance - zFar, distance);
  const near = Math.min(Math.max(distance - zNear, 5e-4 * far), far / 2);
  const separation = (distance * amount) / 100;
  return stereoViews({ ...screen, eye: [0, 0, distance], separation, near, far, view, viewport });
}

const stereoBase = {
  source: 'stereoViews',
  stereo: true,
  setting: { label: 'Eye separation', min: 0, max: 10, step: 0.5, value: 4, format: percent },
  viewAngle: () => VIEW_ANGLE * RADIANS,
};

export const CAMERAS = {
  perspective: {
    label: 'Perspective',
    about: 'Rays meet in the eye, so what is farther looks smaller.',
    source: 'orbitView',
    setting: { label: 'Field of view', min: 10, max: 100, step: 1, value: VIEW_ANGLE, format: degrees },
    viewAngle: (amount) => amount * RADIANS,
    eyes: plain,
  },
  orthographic: {
    label: 'Orthographic',
    about: 'Parallel rays, square to the picture: a plan on which lengths can be measured.',
    source: 'sideOrientation',
    orientation: (up) => sideOrientation({ side: 'top', up }),
    eyes: plain,
  },
  axonometric: {
    label: 'Axonometric',
    about: 'A parallel view that shows the three axes at chosen scales. With all three equal it is isometric.',
    source: 'axonometricOrientation',
    setting: { label: 'Scale of the x axis', min: 40, max: 130, step: 5, value: 100, format: percent },
    orientation: (up, amount) => axonometricOrientation({ ratios: [amount / 100, 1, 1], up }),
    eyes: plain,
  },
  oblique: {
    label: 'Oblique',
    about: 'The front keeps its true shape, and depth recedes at 45°: cabinet at 50%, cavalier at 100%.',
    source: 'oblique',
    setting: { label: 'Depth scale', min: 10, max: 100, step: 5, value: 50, format: percent },
    orientation: (up) => sideOrientation({ side: 'front', up }),
    fill: 0.6,
    eyes(orbit, viewport, amount) {
      const { view, window, zNear, zFar } = spaceOf(orbit, viewport);
      const projection = oblique({ ...window, near: -zNear, far: -zFar, depthScale: amount / 100 });
      return [inColor(composeView({ projection, view, viewport }))];
    },
  },
  reverse: {
    label: 'Reverse perspective',
    about: 'The rays meet behind the scene, so what is farther looks larger, as in a Byzantine icon.',
    source: 'viewVolume',
    setting: { label: 'Strength', min: 0, max: 80, step: 5, value: 45, format: percent },
    orientation: (up) => turntableOrientation({ elevation: 0.5, up }),
    fill: 0.58,
    eyes(orbit, viewport, amount) {
      const { view, screen, zNear, zFar } = spaceOf(orbit, viewport);
      const inverseEyeZ = -amount / 100 / Math.max(-zFar, orbit.sphere.radius);
      return [
        inColor(composeView({ projection: viewVolume({ ...screen, zNear, zFar, inverseEyeZ }), view, viewport })),
      ];
    },
  },
  sideBySide: {
    ...stereoBase,
    label: 'Side-by-side stereo',
    about: 'The left eye’s picture is on the left. The eyes never toe in, so there is no vertical parallax.',
    eyes(orbit, viewport, amount) {
      // Each eye has half the width, so it stands back to show what the whole would.
      const shape = { width: viewport.width / 2, height: viewport.height };
      const scale = (2 * Math.min(shape.width, shape.height)) / Math.min(viewport.width, viewport.height);
      return splitScreen(stereo({ ...orbit, halfSize: scale * orbit.halfSize }, shape, viewport, amount)).map(inColor);
    },
  },
  anaglyph: {
    ...stereoBase,
    label: 'Anaglyph stereo',
    about: 'For glasses with red on the left and cyan on the right.',
    eyes: (orbit, viewport, amount) =>
      stereo(orbit, viewport, viewport, amount).map((view, eye) => ({ view, channels: [1 - eye, eye, eye] })),
  },
} satisfies Record<string, Camera>;

export type CameraName = keyof typeof CAMERAS;
