import { FLOAT64, type Scalar } from '../../bytes/scalars.js';
import type { AttributeArray } from '../../types.js';
import type { Place } from './room.js';

/** Binary records of one size, from the start of `view`. */
export interface Records {
  view: DataView;
  count: number;
  stride: number;
  little: boolean;
}

/** A value that every record has. */
export interface Field {
  type: Scalar;
  offset: number;
}

export function readColumn(records: Records, field: Field): AttributeArray {
  return readColumns(records, [field], field.type);
}

/** Reads some fields of every record, interleaved, into an array of `type`: a new one, or the one that `place` gives. */
export function readColumns(records: Records, fields: Field[], type: Scalar, place?: Place): AttributeArray {
  const step = fields.length;
  const out = place?.(type, step) ?? new type.array(records.count * step);
  const { buffer, byteOffset, length } = out;
  fields.forEach((field, first) => {
    // Where nothing is converted, bits are copied by a loop that sees one array type and so compiles to plain moves.
    const { offset } = field;
    if (field.type !== type) convert(records, field, out, first, step);
    else if (type.size === 1) copy8(records, offset, new Uint8Array(buffer, byteOffset, length), first, step);
    else if (type.size === 2) copy16(records, offset, new Uint16Array(buffer, byteOffset, length), first, step);
    else if (type.size === 4) copy32(records, offset, new Int32Array(buffer, byteOffset, length), first, step);
    else if (type === FLOAT64) copy64(records, offset, new Float64Array(buffer, byteOffset, length), first, step);
    else convert(records, field, out, first, step);
  });
  return out;
}

function copy8({ view, stride }: Records, offset: number, out: Uint8Array, first: number, step: number): void {
  for (let i = first, at = offset; i < out.length; i += step, at += stride) out[i] = view.getUint8(at);
}

function copy16(
  { view, stride, little }: Records,
  offset: number,
  out: Uint16Array,
  first: number,
  step: number,
): void {
  for (let i = first, at = offset; i < out.length; i += step, at += stride) out[i] = view.getUint16(at, little);
}

function copy32({ view, stride, little }: Records, offset: number, out: Int32Array, first: number, step: number): void {
  for (let i = first, at = offset; i < out.length; i += step, at += stride) out[i] = view.getInt32(at, little);
}

function copy64(
  { view, stride, little }: Records,
  offset: number,
  out: Float64Array,
  first: number,
  step: number,
): void {
  for (let i = first, at = offset; i < out.length; i += step, at += stride) out[i] = view.getFloat64(at, little);
}

function convert(
  { view, stride, little }: Records,
  field: Field,
  out: AttributeArray,
  first: number,
  step: number,
): void {
  const { get } = field.type;
  for (let i = first, at = field.offset; i < out.length; i += step, at += stride) out[i] = get(view, at, little);
}
