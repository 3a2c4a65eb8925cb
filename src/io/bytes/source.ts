import { invalid } from '../../core/errors.js';
import type { FileSource } from '../types.js';

/** The pieces of a file, in order, whatever holds them. */
export interface Supply {
  size?: number;
  /** The next piece, of any length, or undefined at the end. `wanted` is a hint. */
  next(wanted: number): Promise<Uint8Array | undefined>;
  /** Bytes from anywhere, fewer at the end, without moving. Absent where the source cannot seek. */
  peek?(start: number, length: number, signal?: AbortSignal): Promise<Uint8Array | undefined>;
  /** Fills `bytes` with the next bytes, which `size` must allow. Only a file that cannot stall has it. */
  readInto?(bytes: Uint8Array): Promise<void>;
  close(): void;
}

/** A `Blob` that may be able to read into memory that is there already. */
export interface FileBlob extends Blob {
  readInto?(bytes: Uint8Array, start: number): Promise<void>;
}

/** Sources are told apart by shape, because `instanceof` fails for objects from another frame or context. */
export function supplyOf(source: FileSource): Supply {
  const bytes = bytesOf(source);
  if (bytes) return fromBytes(bytes);
  if (typeof source === 'object' && source !== null) {
    if ('getReader' in source) return fromStream(source);
    if ('arrayBuffer' in source && 'slice' in source) return fromBlob(source);
  }
  let hint = typeof source === 'string' ? '; open a path with fs.openAsBlob, or fetch a URL and pass its body' : '';
  if (tagOf(source) === 'URL') hint = '; only readChunks and openCopc take a URL, so fetch it and pass its body';
  if ('pipe' in Object(source)) hint = "; convert Node's streams with Readable.toWeb";
  throw invalid(`source is of type ${tagOf(source)}; expected a Blob, bytes or a ReadableStream${hint}`);
}

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

function bytesOf(value: unknown): Uint8Array | undefined {
  const isView = ArrayBuffer.isView(value);
  if (!isView && !/^(Shared)?ArrayBuffer$/.test(tagOf(value))) return undefined;
  try {
    return isView
      ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
      : new Uint8Array(value as ArrayBuffer);
  } catch {
    throw invalid('source is detached: its buffer was transferred');
  }
}

function fromBytes(bytes: Uint8Array): Supply {
  const pieces = [bytes];
  return {
    size: bytes.length,
    next: async () => pieces.pop(),
    peek: async (start, length) => bytes.subarray(start, start + length),
    close: () => undefined,
  };
}

function fromBlob(blob: FileBlob): Supply {
  let at = 0;
  return {
    size: blob.size,
    async next(wanted: number): Promise<Uint8Array | undefined> {
      if (at >= blob.size) return undefined;
      const start = at;
      at = Math.min(at + wanted, blob.size);
      return new Uint8Array(await blob.slice(start, at).arrayBuffer());
    },
    async peek(start: number, length: number): Promise<Uint8Array> {
      // What only has the shape of a Blob, as the command's files do, may not clamp a slice.
      const [from, to] = [start, start + length].map((end) => Math.min(end, blob.size));
      return new Uint8Array(await blob.slice(from, to).arrayBuffer());
    },
    async readInto(bytes: Uint8Array): Promise<void> {
      const start = at;
      at += bytes.length;
      if (blob.readInto) return blob.readInto(bytes, start);
      const piece = new Uint8Array(await blob.slice(start, at).arrayBuffer());
      if (piece.length < bytes.length) throw new Error('the file shrank while it was being read');
      bytes.set(piece);
    },
    close: () => undefined,
  };
}

function fromStream(stream: ReadableStream<Uint8Array>): Supply {
  if (stream.locked) throw invalid('source is a ReadableStream that another reader has locked');
  const reader = stream.getReader();
  return {
    async next(): Promise<Uint8Array | undefined> {
      const { done, value } = await reader.read();
      if (done) return undefined;
      const bytes = bytesOf(value);
      if (!bytes) throw invalid(`source is a stream of ${tagOf(value)}; expected a stream of bytes`);
      return bytes;
    },
    close(): void {
      // Not awaited: cancelling one branch of a tee settles only when the other ends. A failure changes no result.
      reader.cancel().catch(() => undefined);
      reader.releaseLock();
    },
  };
}
