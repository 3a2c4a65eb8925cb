import { ClipspaceError, messageOf } from '../../core/errors.js';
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

/** Awaits the `import()` of a package. In a browser that is a request, which may fail. */
export async function loaded<T>(name: string, loading: Promise<T>): Promise<T> {
  try {
    return await loading;
  } catch (cause) {
    throw new ClipspaceError('unavailable', `the package ${name} could not be loaded: ${messageOf(cause)}`, { cause });
  }
}
