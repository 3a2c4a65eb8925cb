import type { AttributeArray } from '../types.js';

/** A number type of a binary file. */
export interface Scalar {
  size: number;
  /** What holds its values. */
  array: new (
    length: number,
  ) => AttributeArray;
  /** The least and greatest value of an integer type. */
  range?: readonly [number, number];
  /** Reads one value. For many, see columns.ts. */
  get(view: DataView, at: number, little: boolean): number;
}

export const INT8: Scalar = { size: 1, array: Int8Array, range: [-128, 127], get: (view, at) => view.getInt8(at) };
export const UINT8: Scalar = { size: 1, array: Uint8Array, range: [0, 255], get: (view, at) => view.getUint8(at) };
export const INT16: Scalar = {
  size: 2,
  array: Int16Array,
  range: [-32768, 32767],
  get: (view, at, little) => view.getInt16(at, little),
};
export const UINT16: Scalar = {
  size: 2,
  array: Uint16Array,
  range: [0, 65535],
  get: (view, at, little) => view.getUint16(at, little),
};
export const INT32: Scalar = {
  size: 4,
  array: Int32Array,
  range: [-(2 ** 31), 2 ** 31 - 1],
  get: (view, at, little) => view.getInt32(at, little),
};
export const UINT32: Scalar = {
  size: 4,
  array: Uint32Array,
  range: [0, 2 ** 32 - 1],
  get: (view, at, little) => view.getUint32(at, little),
};
export const INT64: Scalar = {
  size: 8,
  array: Float64Array,
  range: [-(2 ** 63), 2 ** 63],
  get: (view, at, little) => Number(view.getBigInt64(at, little)),
};
export const UINT64: Scalar = {
  size: 8,
  array: Float64Array,
  range: [0, 2 ** 64],
  get: (view, at, little) => Number(view.getBigUint64(at, little)),
};
export const FLOAT32: Scalar = { size: 4, array: Float32Array, get: (view, at, little) => view.getFloat32(at, little) };
export const FLOAT64: Scalar = { size: 8, array: Float64Array, get: (view, at, little) => view.getFloat64(at, little) };

const BY_CODE = new Map(
  Object.entries({
    i1: INT8,
    i2: INT16,
    i4: INT32,
    i8: INT64,
    u1: UINT8,
    u2: UINT16,
    u4: UINT32,
    u8: UINT64,
    f4: FLOAT32,
    f8: FLOAT64,
  }),
);

/** The type of a kind (`i`, `u` or `f`) and a size in bytes, such as `'u2'`. */
export function scalarOf(code: string | undefined): Scalar | undefined {
  return BY_CODE.get(code ?? '');
}

/** Whether a value is an integer in the `range` of a type. */
export function isWithin(value: number, range: readonly [number, number] | undefined): boolean {
  return !!range && Number.isInteger(value) && value >= range[0] && value <= range[1];
}

/** The narrower float type that holds every value of these types. */
export function floatFor(types: Scalar[]): Scalar {
  return types.every((type) => type === FLOAT32 || type.size <= 2) ? FLOAT32 : FLOAT64;
}

/** A type that holds every value of these types. */
export function commonType(types: Scalar[]): Scalar {
  return types.every((type) => type === types[0]) ? types[0] : floatFor(types);
}
