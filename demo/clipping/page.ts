import { createEngine } from 'clipspace';
import { fitOrbit, frameOrbit, type Orbit, orbitView, turntableOrientation } from 'clipspace/camera';
import { choice, type Range, slider } from '../ui/controls.js';
import { context2d, h, pixelRatio, type Size } from '../ui/dom.js';
import { count, degrees } from '../ui/format.js';
import { attachGestures } from '../ui/gestures.js';
import { type Page, panel, section } from '../ui/page.js';
import { Stage } from '../ui/stage.js';
import { prepareDrawing, type Settings } from './draw.js';
import { knot } from './knot.js';
import { EYE_DISTANCE, EYE_PICTURE, outlineOf, rigViews } from './rig.js';

const START: Settings = { eye: 0, fov: 35, near: 2, far: 4.4, separation: 0.5, turn: 10 };
const fixed = (value: number): string => value.toFixed(2);
const SLIDERS = {
  fov: { label: 'Field of view', min: 5, max: 70, step: 1, format: degrees },
  near: { label: 'Near plane', min: 0.5, max: 3.4, step: 0.05, format: fixed },
  far: { label: 'Far plane', min: 3.45, max: 6, step: 0.05, format: fixed },
  separation: { label: 'Eye separation', min: 0, max: 2, step: 0.05, format: fixed },
  turn: { label: 'Turn the mesh', min: -180, max: 180, step: 5, format: degrees },
} satisfies Record<string, Omit<Range, 'value'>>;

function homeOrbit(viewport: Size): Orbit {
  const orientation = turntableOrientation({ azimuth: 0.95, elevation: 0.36 });
  const whole = frameOrbit({ min: [-6, -6, -6], max: [6, 6, 6], orientation, viewAngle: 0.5 });
  const { edges, rays } = outlineOf(rigViews(START)[0], [-START.separation, 0, EYE_DISTANCE]);
  return fitOrbit(whole, { positions: [...edges, ...rays, ...knot(0).positions], viewport, fill: 0.82 });
}

/** Clears `canvas`, and gives its context in units of CSS pixels. */
function blank(canvas: HTMLCanvasElement, { width, height }: Size): CanvasRenderingContext2D {
  const ratio = pixelRatio();
  Object.assign(canvas, { width: Math.round(ratio * width), height: Math.round(ratio * height) });
  const context = context2d(canvas);
  context.scale(ratio, ratio);
  return context;
}

export function clippingPage(): Page {
  const engine = createEngine();
  const settings = { ...START };
  const [outside, inside] = [
    h('canvas'),
    h('canvas', { className: 'inset', role: 'img', ariaLabel: 'What the eye sees' }),
  ];
  let orbit: Orbit | undefined;

  const stage = new Stage('A frustum from outside, and a knot that it cuts', async () => {
    const { size } = stage;
    orbit ??= homeOrbit(size);
    const { counts, paint } = await prepareDrawing(await engine, { ...settings }, orbitView(orbit, size));
    paint(blank(outside, size), blank(inside, EYE_PICTURE));
    stage.setFigures([
      ['Triangles', count(counts.triangles)],
      ['Inside', count(counts.whole)],
      ['Cut', `${count(counts.cut)} into ${count(counts.pieces)}`],
      ['Outside', count(counts.triangles - counts.whole - counts.cut)],
    ]);
  });
  stage.surface.append(outside);
  const steer = (to?: Orbit): void => {
    orbit = to;
    stage.invalidate();
  };
  attachGestures(stage, {
    get orbit() {
      return orbit;
    },
    up: 'y',
    steer,
    reset: () => steer(),
  });

  const set = (key: keyof Settings, value: number): void => {
    settings[key] = value;
    stage.invalidate();
  };
  const eye = choice('Eye', { left: 'Left eye', right: 'Right eye' }, 'left', (side) =>
    set('eye', Number(side === 'right')),
  );
  const sliders = (Object.keys(SLIDERS) as (keyof typeof SLIDERS)[]).map((key) =>
    slider({ ...SLIDERS[key], value: START[key] }, (value) => set(key, value)),
  );
  const lead =
    'A frustum from outside. Blue triangles are inside it, and amber ones were cut. Arrows are its planes’ normals.';
  return {
    stage: stage.element,
    panel: panel('Clipping', lead, section('Frustum', ...sliders), section('What the eye sees', inside, eye.element)),
  };
}
