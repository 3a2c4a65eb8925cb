import { hideClasses } from 'clipspace/cloud';
import type { Model } from './model.js';

/** The standard classes of LAS 1.4. */
// biome-ignore format: a table
const NAMES = [
  'Never classified', 'Unclassified', 'Ground', 'Low vegetation', 'Medium vegetation', 'High vegetation', 'Building',
  'Low noise', '', 'Water', 'Rail', 'Road surface', '', 'Wire guard', 'Wire conductor', 'Transmission tower',
  'Wire connector', 'Bridge deck', 'High noise',
];
const CLASSES = 256;

export function nameOfClass(value: number): string {
  return `${value} ${NAMES[value] ?? ''}`.trim();
}

/** The classes that a cloud has points of. None if its `classification` holds anything but bytes. */
export function classesOf({ attributes: { classification }, indices }: Model): number[] {
  if (!classification || indices) return [];
  const found = new Uint8Array(CLASSES);
  for (let i = 0; i < classification.length; i++) {
    if (found[classification[i]] === undefined) return [];
    found[classification[i]] = 1;
  }
  return [...found.keys()].filter((value) => found[value]);
}

export async function withoutClasses(model: Model, classes: number[]): Promise<Model> {
  if (classes.length === 0) return model;
  const shown = { ...model, offsets: model.offsets.slice() };
  // Geometry in memory is one chunk.
  for await (const { positions } of hideClasses(model, classes).chunks()) shown.positions = positions;
  for (let at = 0; at < shown.offsets.length; at += 3) if (Number.isNaN(shown.positions[at])) shown.offsets[at] = NaN;
  return shown;
}
