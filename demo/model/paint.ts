import type { UpAxis } from 'clipspace/camera';
import { colorCloud, colorSchemes } from 'clipspace/cloud';
import { decimal } from '../ui/format.js';
import type { Legend } from '../ui/legend.js';
import type { Model } from './model.js';
import { packAll } from './ramp.js';

export interface Paint {
  /** A packed colour for each vertex. Absent when colour goes by depth, which changes with the view. */
  colors?: Uint32Array;
  /** Absent when the colours are not from a ramp. */
  legend?: Legend;
}

/** The mode that leaves the choice to the library. */
export const AUTOMATIC = '';

/** The ways to colour a model, each with its label. */
export function colorModes(model: Model): [mode: string, label: string][] {
  const labelOf = (scheme: string): string =>
    model.attributes[scheme] ? `Attribute: ${scheme}` : scheme[0].toUpperCase() + scheme.slice(1);
  return [
    [AUTOMATIC, 'Automatic'],
    ...colorSchemes(model).map((scheme): [string, string] => [scheme, labelOf(scheme)]),
  ];
}

export function paintModel(model: Model, mode: string, up: UpAxis): Paint {
  const colorBy = mode === AUTOMATIC ? undefined : mode;
  if (colorBy === 'depth' && !model.attributes.depth) return { legend: { colorBy, ends: ['near', 'far'] } };
  const { colors, range } = colorCloud(model, { colorBy, up });
  // An attribute's ramp is that of height, even where the attribute is called depth.
  const legend = range && { colorBy: colorBy && 'height', ends: range.map(decimal) };
  return { colors: packAll(colors), legend };
}
