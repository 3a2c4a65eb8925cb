import { allocate } from '../../core/output.js';

/** A whole file, in memory that a `Blob` accepts. */
export type Bytes = Uint8Array<ArrayBuffer>;

export function utf8(text: string): Bytes {
  return new TextEncoder().encode(text);
}

export function newBytes(length: number): Bytes {
  return allocate('the file', () => new Uint8Array(length));
}

export function concat(pieces: readonly Uint8Array[]): Bytes {
  const joined = newBytes(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}
