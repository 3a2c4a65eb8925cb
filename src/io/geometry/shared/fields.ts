import { commonType, floatFor, type Scalar } from '../../bytes/scalars.js';
import type { AttributeArray } from '../../types.js';
import type { VertexChunk } from '../chunk.js';
import { claimName } from './attribute-names.js';

export interface NamedField {
  name: string;
  type: Scalar;
}

/** Reads some fields of every point, interleaved, into a new array of `type`. */
export type Gather<F> = (fields: F[], type: Scalar) => AttributeArray;

/** Makes a chunk of the points that `gather` reads. */
export type Assemble<F> = (gather: Gather<F>) => VertexChunk;

const COLOR_NAMES = [
  ['red', 'green', 'blue'],
  ['r', 'g', 'b'],
];

/**
 * Sorts the fields of a point into position, colour and attributes by their names. Undefined without x, y and z.
 * `otherColors` are further names that the format has for the three channels.
 */
export function assemblerOf<F extends NamedField>(fields: F[], ...otherColors: string[][]): Assemble<F> | undefined {
  const triple = (names: string[]): F[] | undefined => {
    const found = names.flatMap((name) => fields.find((field) => field.name.toLowerCase() === name) ?? []);
    return found.length === 3 ? found : undefined;
  };
  const axes = triple(['x', 'y', 'z']);
  if (!axes) return undefined;
  const channels = [...COLOR_NAMES, ...otherColors].map(triple).find(Boolean);
  const taken = new Set<string>();
  const others = fields
    .filter((field) => !axes.includes(field) && !channels?.includes(field))
    .map((field) => ({ field, name: claimName(field.name, taken) }));
  return (gather) => ({
    kind: 'vertices',
    positions: gather(axes, floatFor(axes.map(({ type }) => type))) as Float32Array | Float64Array,
    color: channels && gather(channels, commonType(channels.map(({ type }) => type))),
    attributes: new Map(others.map(({ field, name }) => [name, gather([field], field.type)])),
  });
}

/** Cuts columns out of parsed text, which is held as lines of `width` numbers. */
export function cutColumns(
  table: Float64Array,
  width: number,
  fields: { index: number }[],
  type: Scalar,
): AttributeArray {
  const step = fields.length;
  // Gathering as float64 and converting in one call keeps this loop to a single array type.
  const values = new Float64Array((table.length / width) * step);
  fields.forEach(({ index }, first) => {
    for (let i = first, at = index; i < values.length; i += step, at += width) values[i] = table[at];
  });
  if (type.array === Float64Array) return values;
  const converted = new type.array(values.length);
  converted.set(values);
  return converted;
}
