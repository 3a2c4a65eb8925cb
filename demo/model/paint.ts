import type { UpAxis } from 'clipspace/camera';
import { decimal } from '../ui/format.js';
import type { Model } from './model.js';
import { pack, rampAt } from './ramp.js';
import { spread, usualRange } from './sample.js';

export interface Paint {
  /** A packed colour for each vertex. Absent when colour goes by depth, which changes with the view. */
  colors?: Uint32Array;
  /** What the ends of the ramp stand for, if it is used. */
  legend?: string[];
}

/** Keeps a file's attribute called `depth` or `height` apart from the viewer's own modes. */
const ATTRIBUTE = '.';

/** The ways to colour a model, each with its label. The first suits it best. */
export function colorModes({ attributes: { color, ...others } }: Model): [mode: string, label: string][] {
  const modes: [string, string][] = [
    ['height', 'Height'],
    ['depth', 'Depth'],
    ...Object.keys(others).map((name): [string, string] => [ATTRIBUTE + name, `Attribute: ${name}`]),
  ];
  // Many surveys have colour fields that nothing has filled in.
  return color?.some(Boolean) ? [['color', 'True colour'], ...modes] : modes;
}

export function paintModel({ count, positions, attributes }: Model, mode: string, up: UpAxis): Paint {
  if (mode === 'depth') return { legend: ['near', 'far'] };
  const colors = new Uint32Array(count);
  const { color } = attributes;
  if (mode === 'color' && color) {
    for (let i = 0; i < count; i++) colors[i] = pack(color[3 * i], color[3 * i + 1], color[3 * i + 2]);
    return { colors };
  }
  const attribute = mode.startsWith(ATTRIBUTE) ? attributes[mode.slice(ATTRIBUTE.length)] : undefined;
  const [values, stride, offset] = attribute ? [attribute, 1, 0] : [positions, 3, up === 'z' ? 2 : 1];
  const [low, high] = usualRange(spread(count).map((i) => values[stride * i + offset]));
  for (let i = 0; i < count; i++) colors[i] = rampAt(values[stride * i + offset], low, high);
  return { colors, legend: [decimal(low), decimal(high)] };
}
