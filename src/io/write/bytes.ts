import { allocate } from '../../core/output.js';
import { joinInto } from '../bytes/arrays.js';

/** A whole file, in memory that a `Blob` accepts. */
export type Bytes = Uint8Array<ArrayBuffer>;

export function utf8(text: string): Bytes {
  return new TextEncoder().encode(text);
}

export function newBytes(length: number): Bytes {
  return allocate('the file', () => new Uint8Array(length));
}

export function concat(pieces: readonly Uint8Array[]): Bytes {
  return joinInto(pieces, newBytes);
}
