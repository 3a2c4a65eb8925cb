import { focusOrbit, type Orbit, panOrbit, turnOrbit, type UpAxis, zoomOrbit } from 'clipspace/camera';
import { h } from './dom.js';
import type { Stage } from './stage.js';

export interface Steerable {
  readonly orbit: Orbit | undefined;
  readonly up: UpAxis;
  steer(orbit: Orbit): void;
  reset(): void;
  /** How far short of its aim a zoom stops, at the least. */
  readonly clearance?: number;
  /** What a zoom at this place of the surface closes in on. It never rejects. */
  aim?(at: number[]): Promise<number[] | undefined>;
}

const RADIANS_A_PIXEL = 0.006;
/** How many pixels the pointer may slip between two steps of one zoom. */
const SAME_AIM = 24;
/** A point that is more than this many times as far as the last one lies on something else. */
const SAME_SURFACE = 1.25;
const KEY_PIXELS = 24;
const KEY_ZOOM: Record<string, number> = { '+': 1.25, '=': 1.25, '-': 0.8, _: 0.8 };
const ARROWS: Record<string, number[]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
/** The least and greatest half-size of the view, in radii of the scene. */
const ZOOM_RANGE = [1e-6, 30];
/** How near the eye may come to the centre, in those radii and in units: twice as far as `orbitView`'s near plane. */
const NEAREST = [2e-3, 2e-4];

export function placeIn(element: HTMLElement, { clientX, clientY }: MouseEvent): number[] {
  const { left, top } = element.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/** Orbits, pans and zooms `target` by mouse, touch and keys. */
export function attachGestures(stage: Stage, target: Steerable): void {
  const { surface } = stage;
  const move = (change: (orbit: Orbit) => Orbit): void => target.orbit && target.steer(change(target.orbit));
  const turn = (x: number, y: number): void =>
    move((orbit) => turnOrbit(orbit, { azimuth: -x * RADIANS_A_PIXEL, elevation: y * RADIANS_A_PIXEL, up: target.up }));
  const pan = (from: number[], to: number[]): void =>
    move((orbit) => panOrbit(orbit, { viewport: stage.size, from, to }));
  const zoom = (wanted: number, pointer?: number[]): void =>
    move((orbit) => {
      const { radius } = orbit.sphere;
      const [smallest, most] = ZOOM_RANGE.map((radii) => radii * radius);
      const stop = Math.max(NEAREST[0] * radius, NEAREST[1], target.clearance ?? 0) * Math.tan(orbit.viewAngle / 2);
      const least = Math.min(Math.max(smallest, stop), orbit.halfSize);
      const factor = orbit.halfSize / Math.min(Math.max(orbit.halfSize / wanted, least), most);
      return zoomOrbit(orbit, pointer ? { factor, pointer, viewport: stage.size } : { factor });
    });
  /** The factor of the steps that came while a point was being sought. */
  let waiting: number | undefined;
  /** Where the last step aimed, and the orbit that it left. */
  let last: { pointer: number[]; orbit: Orbit | undefined } | undefined;
  const approach = async (factor: number, pointer: number[]): Promise<void> => {
    if (waiting !== undefined) {
      waiting *= factor;
      return;
    }
    if (factor <= 1 || !target.aim) zoom(factor, pointer);
    else {
      waiting = factor;
      await stage.task(undefined, async () => closeIn(pointer, await target.aim?.(pointer)));
    }
  };
  const closeIn = (pointer: number[], point: number[] | undefined): void => {
    const factor = waiting ?? 1;
    waiting = undefined;
    const [x, y] = last && last.orbit === target.orbit ? last.pointer : [Infinity, Infinity];
    const continued = Math.hypot(pointer[0] - x, pointer[1] - y) <= SAME_AIM;
    move((orbit) => {
      const focused = point ? focusOrbit(orbit, point) : orbit;
      // From close by, what lies behind a surface shows between its points, and must not draw the eye through it.
      return continued && focused.halfSize > SAME_SURFACE * orbit.halfSize ? orbit : focused;
    });
    zoom(factor, pointer);
    last = { pointer, orbit: target.orbit };
  };

  const pointers = new Map<number, number[]>();
  surface.onpointerdown = (event) => {
    surface.setPointerCapture(event.pointerId);
    stage.held = true;
    pointers.set(event.pointerId, placeIn(surface, event));
  };
  surface.onpointerup = surface.onpointercancel = (event) => {
    pointers.delete(event.pointerId);
    stage.held = pointers.size > 0;
  };
  surface.onpointermove = (event) => {
    const [from, to] = [pointers.get(event.pointerId), placeIn(surface, event)];
    if (!from || (from[0] === to[0] && from[1] === to[1])) return;
    pointers.set(event.pointerId, to);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const middle = ([x, y]: number[]): number[] => [(x + other[0]) / 2, (y + other[1]) / 2];
      const span = ([x, y]: number[]): number => Math.max(Math.hypot(x - other[0], y - other[1]), 1);
      pan(middle(from), middle(to));
      void approach(span(to) / span(from), middle(to));
    } else if (event.shiftKey || event.buttons > 1) pan(from, to);
    else turn(to[0] - from[0], to[1] - from[1]);
  };
  surface.oncontextmenu = (event) => event.preventDefault();
  surface.onwheel = (event) => {
    event.preventDefault();
    // A pinch on a trackpad comes as small steps with Ctrl held.
    const step = event.deltaMode === event.DOM_DELTA_PIXEL ? (event.ctrlKey ? 0.01 : 0.002) : 0.06;
    void approach(Math.exp(-step * event.deltaY), placeIn(surface, event));
  };
  surface.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const step = ARROWS[event.key]?.map((sign) => sign * KEY_PIXELS);
    if (step && event.shiftKey) pan([0, 0], step);
    else if (step) turn(step[0], step[1]);
    else if (KEY_ZOOM[event.key]) void approach(KEY_ZOOM[event.key], [stage.size.width / 2, stage.size.height / 2]);
    else if (event.key === '0' || event.key === 'Home') target.reset();
    else return;
    event.preventDefault();
  };

  const keys = 'Arrows orbit · Shift+arrows pan · + and − zoom · 0 resets';
  Object.assign(surface, { tabIndex: 0, role: 'application', ariaDescription: keys });
  stage.element.append(
    h('p', { className: 'hint mouse' }, 'Drag to orbit · Shift+drag to pan · Scroll to zoom'),
    h('p', { className: 'hint touch' }, 'Drag to orbit · Pinch to zoom'),
    h('p', { className: 'hint keys' }, keys),
    h('button', { type: 'button', className: 'reset', onclick: () => target.reset() }, 'Reset view'),
  );
}
