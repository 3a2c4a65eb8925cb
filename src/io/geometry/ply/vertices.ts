import type { ByteReader } from '../../bytes/byte-reader.js';
import type { Field } from '../shared/columns.js';
import { type Assemble, assemblerOf } from '../shared/fields.js';
import type { Element } from './element.js';

/** A single-valued property of the vertex element. Its offset is in a record from which any lists are left out. */
export interface VertexField extends Field {
  name: string;
  /** Among the element's properties. */
  index: number;
}

/** Settles where the properties of a vertex go, whatever the encoding. */
export function vertexAssembler({ properties, line }: Element, reader: ByteReader): Assemble<VertexField> {
  const fields: VertexField[] = [];
  let offset = 0;
  properties.forEach(({ name, type, lengthType }, index) => {
    if (lengthType) return;
    fields.push({ name, type, offset, index });
    offset += type.size;
  });
  const assemble = assemblerOf(fields, ['diffuse_red', 'diffuse_green', 'diffuse_blue']);
  if (!assemble) throw reader.lineError('the vertex element needs the properties x, y and z', line);
  return assemble;
}
