import type { AttributeArray } from '../types.js';

/** A new array of zeros, of the same type as `model`. */
export function arrayLike<T extends AttributeArray>(model: T, length: number): T {
  return new (model.constructor as new (length: number) => T)(length);
}

/** One or more arrays end to end, in a new array of the type of the last. */
export function concat<T extends AttributeArray>(parts: readonly T[]): T {
  return joinInto(parts, (length) => arrayLike(parts[parts.length - 1], length));
}

/** As `concat`, but a single array is not copied. */
export function join<T extends AttributeArray>(parts: readonly T[]): T {
  return parts.length === 1 ? parts[0] : concat(parts);
}

/** Copies arrays end to end into the one that `create` makes for their total length. */
export function joinInto<T extends AttributeArray>(parts: readonly AttributeArray[], create: (length: number) => T): T {
  const joined = create(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}
