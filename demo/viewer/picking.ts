import type { Orbit } from 'clipspace/camera';
import type { Model } from '../model/model.js';
import { count, decimal } from '../ui/format.js';
import { placeIn } from '../ui/gestures.js';
import type { Stage } from '../ui/stage.js';
import type { Display } from './display.js';
import type { Rig } from './frame.js';

/** What picking needs of a viewer. */
export interface Pickable {
  readonly stage: Stage;
  readonly display: Display;
  readonly model?: Model;
  readonly rig: Rig;
  readonly orbit: Orbit | undefined;
  steer(orbit: Orbit): void;
}

const MOST_ATTRIBUTES = 4;

function factsOf({ positions, indices, attributes }: Model, vertex: number): [string, string][] {
  const { color, ...others } = attributes;
  const facts: [string, string][] = [[indices ? 'Vertex' : 'Point', count(vertex)]];
  for (const [axis, name] of [...'xyz'].entries()) facts.push([name, decimal(positions[3 * vertex + axis])]);
  if (color) facts.push(['colour', color.subarray(3 * vertex, 3 * vertex + 3).join(', ')]);
  for (const [name, values] of Object.entries(others).slice(0, MOST_ATTRIBUTES)) {
    if (values) facts.push([name, decimal(values[vertex])]);
  }
  return facts;
}

/** Hovering or tapping describes a vertex, as does Enter for the middle. A double click orbits about it. */
export function attachPicking(viewer: Pickable): void {
  const { stage } = viewer;
  const { surface } = stage;
  const pick = async ([x, y]: number[]): Promise<[Model, number] | undefined> => {
    const { model, rig } = viewer;
    if (!model || rig.camera.stereo) return undefined;
    // A lost device has its own notice.
    const vertex = await viewer.display.pick(model, x / stage.size.width, y / stage.size.height).catch(() => undefined);
    return vertex === undefined ? undefined : [model, vertex];
  };

  let latest: number[] | undefined;
  const describe = async (at?: number[]): Promise<void> => {
    latest = at;
    const picked = at && (await pick(at));
    if (latest === at) stage.setTip(at && picked && { at, entries: factsOf(...picked) });
  };
  surface.addEventListener('pointermove', (event) => describe(event.buttons ? undefined : placeIn(surface, event)));
  surface.addEventListener('pointerleave', () => describe());
  surface.addEventListener('click', (event) => describe(placeIn(surface, event)));
  surface.addEventListener('keydown', ({ key }) => {
    if (key === 'Enter') void describe([stage.size.width / 2, stage.size.height / 2]);
    if (key === 'Escape') void describe();
  });
  surface.addEventListener('dblclick', async (event) => {
    const picked = await pick(placeIn(surface, event));
    if (!picked || !viewer.orbit) return;
    const [{ positions }, vertex] = picked;
    viewer.steer({ ...viewer.orbit, center: [...positions.subarray(3 * vertex, 3 * vertex + 3)] });
  });
}
