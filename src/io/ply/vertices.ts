import { claimName } from '../attribute-names.js';
import type { ByteReader } from '../byte-reader.js';
import type { VertexChunk } from '../chunk.js';
import type { Field } from '../columns.js';
import { commonType, floatFor, type Scalar } from '../scalars.js';
import type { AttributeArray } from '../types.js';
import type { Element, Property } from './header.js';

/** A single-valued property of the vertex element. Its offset is in a row from which any lists are left out. */
export interface VertexField extends Field {
  name: string;
  /** Among the element's properties. */
  index: number;
}

/** The fields that are interleaved into one array, and the type that holds them all. */
export interface Target {
  fields: VertexField[];
  type: Scalar;
}

/** Where the properties of a vertex go, whatever the encoding. */
export interface VertexPlan {
  positions: Target;
  color?: Target;
  attributes: Map<string, Target>;
}

const COLOR_NAMES = [
  ['red', 'green', 'blue'],
  ['r', 'g', 'b'],
  ['diffuse_red', 'diffuse_green', 'diffuse_blue'],
];

export function planVertices(vertex: Element, reader: ByteReader): VertexPlan {
  const fields = fieldsOf(vertex.properties);
  const find = (names: string[]): VertexField[] =>
    names.flatMap((name) => fields.find((field) => field.name.toLowerCase() === name) ?? []);
  const typesOf = (group: VertexField[]): Scalar[] => group.map(({ type }) => type);

  const axes = find(['x', 'y', 'z']);
  if (axes.length < 3) throw reader.lineError('the vertex element needs the properties x, y and z', vertex.line);
  const channels = COLOR_NAMES.map(find).find((group) => group.length === 3);

  const attributes = new Map<string, Target>();
  const taken = new Set<string>();
  for (const field of fields) {
    if (axes.includes(field) || channels?.includes(field)) continue;
    attributes.set(claimName(field.name, taken), { fields: [field], type: field.type });
  }
  return {
    positions: { fields: axes, type: floatFor(typesOf(axes)) },
    color: channels && { fields: channels, type: commonType(typesOf(channels)) },
    attributes,
  };
}

/** A chunk of the arrays that `read` gives for each target. */
export function vertexChunk(plan: VertexPlan, read: (target: Target) => AttributeArray): VertexChunk {
  return {
    kind: 'vertices',
    positions: read(plan.positions) as Float32Array | Float64Array,
    color: plan.color && read(plan.color),
    attributes: new Map([...plan.attributes].map(([name, target]) => [name, read(target)])),
  };
}

function fieldsOf(properties: Property[]): VertexField[] {
  const fields: VertexField[] = [];
  let offset = 0;
  properties.forEach(({ name, type, lengthType }, index) => {
    if (lengthType) return;
    fields.push({ name, type, offset, index });
    offset += type.size;
  });
  return fields;
}
