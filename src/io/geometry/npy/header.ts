// Follows the description of versions 1.0 to 3.0 in numpy.lib.format.
import { grouped } from '../../../core/errors.js';
import type { ByteReader, Fail } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { type Scalar, scalarOf } from '../../bytes/scalars.js';
import { decodeLine, quoted } from '../../text/characters.js';
import type { Field } from '../shared/columns.js';
import { type Literal, parseLiteral } from './literal.js';

/** A number in an element of the array. Each may have its own byte order. */
export interface Value extends Field {
  name: string;
  little: boolean;
}

export interface NpyHeader {
  shape: number[];
  fortran: boolean;
  structured: boolean;
  /** The numbers of one element, and the bytes that it takes. */
  values: Value[];
  itemBytes: number;
  fail: Fail;
}

const VERSION_AT = 6;
const LENGTH_AT = 8;

/** What the three parts of a field are called, if its name tells. */
const TRIPLES: [RegExp, string[]][] = [
  [/^(xyz|pos|positions?|points?|coords?)$/i, ['x', 'y', 'z']],
  [/^(rgb|colou?rs?)$/i, ['red', 'green', 'blue']],
  [/^normals?$/i, ['nx', 'ny', 'nz']],
];

/** IEEE half precision, which can only be read into a wider type. */
export const FLOAT16: Scalar = {
  size: 2,
  array: Float32Array,
  get(view: DataView, at: number, little: boolean): number {
    const bits = view.getUint16(at, little);
    const exponent = (bits >> 10) & 31;
    const fraction = bits & 1023;
    const sign = bits >> 15 ? -1 : 1;
    if (exponent === 31) return fraction ? NaN : sign * Infinity;
    return sign * (exponent ? 1024 + fraction : 2 * fraction) * 2 ** (exponent - 25);
  },
};

/** Reads and checks the header, and leaves the reader at the first byte of data. */
export async function readHeader(reader: ByteReader): Promise<NpyHeader> {
  const cut = (): Error => reader.endError('the file ends within its header');
  if (!(await reader.fill(LENGTH_AT + 4))) throw cut();
  const version = reader.bytes[VERSION_AT];
  if (version < 1 || version > 3) throw reader.error(`the version is ${version}; expected 1 to 3`, VERSION_AT);
  const start = LENGTH_AT + (version === 1 ? 2 : 4);
  const length = version === 1 ? reader.view().getUint16(LENGTH_AT, true) : reader.view().getUint32(LENGTH_AT, true);
  if (length > LIMITS.headerBytes) {
    const problem = `the header has ${grouped(length)} bytes; the limit is ${grouped(LIMITS.headerBytes)}`;
    throw reader.error(problem, LENGTH_AT, 'limit-exceeded');
  }
  if (!(await reader.fill(start + length))) throw cut();
  const fail: Fail = (problem, code) => reader.error(problem, start, code);
  const entries = parseLiteral(decodeLine(reader.bytes.subarray(start, start + length)), fail);
  reader.advance(start + length);

  const [descr, fortran, shape] = ['descr', 'fortran_order', 'shape'].map((key) =>
    Array.isArray(entries) ? entries.find((_, i) => i % 2 === 1 && entries[i - 1] === key) : undefined,
  );
  if (descr === undefined || typeof fortran !== 'boolean' || !isShape(shape)) {
    throw fail('the header needs descr, fortran_order and shape');
  }
  return { shape, fortran, structured: Array.isArray(descr), ...elementOf(descr, reader, fail), fail };
}

function isShape(value: Literal | undefined): value is number[] {
  return Array.isArray(value) && value.length <= 64 && value.every(Number.isSafeInteger);
}

export function product(lengths: number[]): number {
  return lengths.includes(0) ? 0 : lengths.reduce((all, length) => all * length, 1);
}

/** Flattens a dtype. The parts of a nested field or of a subarray are named `field_part`. */
function elementOf(descr: Literal, reader: ByteReader, fail: Fail): Pick<NpyHeader, 'values' | 'itemBytes'> {
  const values: Value[] = [];
  const unread: string[] = [];
  let offset = 0;
  let parts = 0;

  const addScalar = (code: string, name: string): void => {
    const [, order, kind, digits] = /^([<>|=]?)([biufcmMSUVO])(\d*)(\[\w+\])?$/.exec(code) ?? [];
    if (kind === 'O') throw fail('the array holds pickled objects, which are not read; save an array of numbers');
    if (!digits) throw fail(`the dtype ${quoted(code)} is not known`);
    const type = kind + digits === 'f2' ? FLOAT16 : scalarOf((kind === 'b' ? 'u' : kind) + digits);
    if (type) values.push({ name, type, offset, little: order !== '>' });
    else if (code === descr) throw fail(`the dtype ${quoted(code)} is not read; convert it with astype('float64')`);
    // Padding has no name.
    else if (name) unread.push(quoted(name));
    offset += Number(digits) * (kind === 'U' ? 4 : 1);
  };
  const addField = (field: Literal, prefix: string): void => {
    const [label, dtype, shape = []] = Array.isArray(field) ? field : [];
    // A title may come before the name.
    const name = Array.isArray(label) ? label[1] : label;
    if (typeof name !== 'string' || !isShape(shape)) throw fail('a field of the dtype needs a name and a type');
    const length = product(shape);
    parts += Math.max(length, 1);
    if (parts > LIMITS.fields) {
      throw fail(`the dtype has more than the limit of ${grouped(LIMITS.fields)} values`, 'limit-exceeded');
    }
    const known = length === 3 && !prefix ? TRIPLES.find(([pattern]) => pattern.test(name))?.[1] : undefined;
    for (let i = 0; i < length; i++) add(dtype, known?.[i] ?? prefix + name + (length > 1 ? `_${i}` : ''));
  };
  const add = (dtype: Literal | undefined, name: string): void => {
    if (typeof dtype === 'string') addScalar(dtype, name);
    else if (Array.isArray(dtype)) for (const field of dtype) addField(field, name && `${name}_`);
    else throw fail('a dtype must be a string or a list of fields');
  };
  add(descr, '');
  if (offset > LIMITS.recordBytes) {
    throw fail(`an element has more than the limit of ${grouped(LIMITS.recordBytes)} bytes`, 'limit-exceeded');
  }
  if (unread.length > 0) reader.warn(`fields that are not real numbers are not read: ${unread.slice(0, 8).join(', ')}`);
  return { values, itemBytes: offset };
}
