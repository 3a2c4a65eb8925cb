import { FLOAT32, type Scalar, scalarOf } from '../../bytes/scalars.js';
import { fixedString } from '../../text/characters.js';
import type { Field } from '../shared/columns.js';

/** A field that a file adds after those of its point format. */
export interface ExtraField extends Field {
  name: string;
  /** The value is the stored number times `scale` plus `shift`. */
  scale: number;
  shift: number;
  /** The stored number that stands for no value. */
  noData?: number;
}

/** Data types 1 to 10. Types 11 to 20 are pairs of these, and 21 to 30 triples. */
export const TYPES = ['u1', 'i1', 'u2', 'i2', 'u4', 'i4', 'u8', 'i8', 'f4', 'f8'].map(scalarOf) as Scalar[];
export const DESCRIPTOR_BYTES = 192;
const HAS_NO_DATA = 1;
const HAS_SCALE = 8;
const HAS_SHIFT = 16;

/**
 * The fields that an Extra Bytes record describes between offsets `first` and `end` of a point. Tools that strip extra
 * bytes often leave the record behind, so descriptions of what is not there are ignored.
 */
export function extraFields(view: DataView, first: number, end: number): ExtraField[] {
  const fields: ExtraField[] = [];
  let offset = first;
  for (let at = 0; at + DESCRIPTOR_BYTES <= view.byteLength; at += DESCRIPTOR_BYTES) {
    const code = view.getUint8(at + 2);
    const options = view.getUint8(at + 3);
    if (code === 0) {
      // Bytes of no stated type: `options` is their number.
      offset += options;
      continue;
    }
    const type = TYPES[(code - 1) % TYPES.length];
    const width = Math.ceil(code / TYPES.length);
    if (width > 3 || offset + width * type.size > end) break;
    const name = fixedString(new Uint8Array(view.buffer), at + 4, 32) || 'extra';
    for (let i = 0; i < width; i++, offset += type.size) {
      fields.push({
        name: width > 1 ? `${name}_${i}` : name,
        type,
        offset,
        scale: options & HAS_SCALE ? view.getFloat64(at + 112 + 8 * i, true) : 1,
        shift: options & HAS_SHIFT ? view.getFloat64(at + 136 + 8 * i, true) : 0,
        noData: options & HAS_NO_DATA ? widened(view, at + 40 + 8 * i, type) : undefined,
      });
    }
  }
  return fields;
}

/** A descriptor holds a value of any type in 64 bits of the same kind. */
function widened(view: DataView, at: number, type: Scalar): number {
  if (type === FLOAT32) return Math.fround(view.getFloat64(at, true));
  // Little-endian, so a narrower integer is the first bytes, whether or not the writer extended its sign.
  return type.get(view, at, true);
}
