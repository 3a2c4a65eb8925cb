import type { Scalar } from '../../bytes/scalars.js';
import { quoted } from '../../text/characters.js';

export interface Property {
  name: string;
  /** Of the value, or of a list's items. */
  type: Scalar;
  /** The type of a list's length. Absent for a single value. */
  lengthType?: Scalar;
}

export interface Element {
  /** In lower case. */
  name: string;
  count: number;
  properties: Property[];
  line: number;
  /** The list of vertex indices, in an element of faces or strips. */
  corners?: Property;
}

/** What messages call an element's members. */
export function nounOf({ name }: Element): string {
  if (name === 'vertex') return 'vertices';
  return name === 'face' ? 'faces' : `rows of ${quoted(name)}`;
}
