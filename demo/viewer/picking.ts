import type { View } from 'clipspace';
import type { Orbit } from 'clipspace/camera';
import type { Model } from '../model/model.js';
import { count, decimal } from '../ui/format.js';
import { placeIn } from '../ui/gestures.js';
import type { Stage } from '../ui/stage.js';
import { type Display, PICK_REACH } from './display.js';

/** What picking needs of a viewer. */
export interface Pickable {
  readonly stage: Stage;
  readonly display: Display;
  readonly shown?: Model;
  readonly view: View | undefined;
  readonly orbit: Orbit | undefined;
  steer(orbit: Orbit): void;
}

export type Picked = [model: Model, vertex: number];

/** As the file has it. */
export function pointOf([{ positions }, vertex]: Picked): number[] {
  return [...positions.subarray(3 * vertex, 3 * vertex + 3)];
}

/** What is at a place of the surface, or else within the first of `reaches` that holds anything. All are CSS pixels. */
export async function pickAt(viewer: Pickable, [x, y]: number[], reaches?: number[]): Promise<Picked | undefined> {
  const { shown: model, view, display, stage } = viewer;
  if (!model || !view) return undefined;
  const { width, height } = stage.size;
  const seek = async (): Promise<number | undefined> => {
    if (model.indices) return display.pick(model, x / width, y / height);
    const { engine, resident } = await display.probe(model).open();
    for (const radius of reaches ?? [POINT_REACH, 2 * POINT_REACH + PICK_REACH * height]) {
      const { count, sources } = await engine.pick(resident, view, { x, y, radius });
      if (count > 0) return sources[0];
    }
    return undefined;
  };
  // A lost device has its own notice, and a model may be replaced meanwhile.
  const vertex = await seek().catch(() => undefined);
  return vertex === undefined ? undefined : [model, vertex];
}

/** About half as wide as a point is drawn. */
const POINT_REACH = 2;
const MOST_ATTRIBUTES = 4;

function factsOf({ positions, indices, attributes, ...model }: Model, vertex: number): [string, string][] {
  const { color, ...others } = attributes;
  const facts: [string, string][] = [];
  // A part of a file has indices of its own.
  if (model.count === model.total) facts.push([indices ? 'Vertex' : 'Point', count(vertex)]);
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
  const pick = (at: number[]): Promise<Picked | undefined> => pickAt(viewer, at);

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
    viewer.steer({ ...viewer.orbit, center: pointOf(picked) });
  });
}
