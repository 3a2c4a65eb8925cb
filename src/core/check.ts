// Checks on single values. Each returns its value, or throws an error that names the field.
import { bad, ClipspaceError, grouped } from './errors.js';

/** The greatest float32. Kernels hold every constant in that format. */
const FLOAT32_MAX = 3.4028234663852886e38;

/** The built-in type of a value, which unlike `instanceof` also holds across frames and realms. */
export function typeOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function describe(value: unknown): string {
  if (typeof value === 'string') return `'${value}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return String(value);
  const type = typeOf(value);
  return `${/^[AEIO]/.test(type) ? 'an' : 'a'} ${type}`;
}

export function object<T>(value: T, field: string): NonNullable<T> {
  if (typeof value === 'object' && value !== null) return value;
  throw bad(field, `is ${describe(value)}; expected an object`);
}

export function finite(value: unknown, field: string): number {
  if (typeof value === 'number' && Math.abs(value) <= FLOAT32_MAX) return value;
  const range = Number.isFinite(value) ? ' that float32 can hold' : '';
  throw bad(field, `is ${describe(value)}; expected a finite number${range}`);
}

export function positive(value: unknown, field: string): number {
  const number = finite(value, field);
  if (number > 0) return number;
  throw bad(field, `is ${number}; expected a number above 0`);
}

export function whole(value: unknown, field: string, least = 0): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least) return value;
  throw bad(field, `is ${describe(value)}; expected a whole number, ${least} or more`);
}

/** `what` says how `value` follows from the field, where it is not the field's own. */
export function atMost(value: number, limit: number, field: string, what = field): number {
  if (value <= limit) return value;
  throw new ClipspaceError('limit-exceeded', `${what} is ${grouped(value)}; the limit is ${grouped(limit)}`, { field });
}

/** The first of `choices` is the default. */
export function oneOf<const T extends string | boolean>(value: unknown, field: string, choices: readonly T[]): T {
  if (value === undefined) return choices[0];
  if (choices.includes(value as T)) return value as T;
  throw bad(field, `is ${describe(value)}; expected one of ${choices.map(describe).join(', ')}`);
}

/** A copy of `least` to `most` finite numbers. `expected` ends the message about any other length. */
export function numbers(value: unknown, field: string, expected: string, least: number, most = least): number[] {
  const list = value as ArrayLike<unknown> | null;
  if (typeof list !== 'object' || typeof list?.length !== 'number') {
    throw bad(field, `is ${describe(value)}; expected an array of numbers (${expected})`);
  }
  const { length } = list;
  if (!(length >= least && length <= most)) throw bad(field, `has ${length} numbers; expected ${expected}`);
  const copy: number[] = new Array(length);
  for (let i = 0; i < length; i++) {
    const item = list[i];
    // The field's name is built only on the way to an error.
    copy[i] = typeof item === 'number' && Math.abs(item) <= FLOAT32_MAX ? item : finite(item, `${field}[${i}]`);
  }
  return copy;
}

/** Rejects an array whose buffer was transferred, which would otherwise pass as an empty one. */
export function attached(array: ArrayBufferView | ArrayBufferLike, field: string): void {
  if (array.byteLength > 0) return;
  try {
    new Uint8Array(ArrayBuffer.isView(array) ? array.buffer : array, 0, 0);
  } catch {
    throw bad(field, `is detached: its buffer was transferred`);
  }
}
