import { ClipspaceError, grouped, messageOf } from '../../../core/errors.js';
import { dataUrlBytes } from '../../bytes/base64.js';
import { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { supplyOf } from '../../bytes/source.js';
import { Watch } from '../../bytes/watch.js';
import { quoted } from '../../text/characters.js';
import type { FileSource, ReadOptions } from '../../types.js';
import type { Entry } from './entry.js';
import { MESHOPT, planMeshopt } from './meshopt.js';
import { pathInFolder } from './uri.js';

/** What a `.gltf` or a GLB holds itself. */
export interface Contents {
  json: Uint8Array;
  /** Where the JSON starts in the file. */
  start: number;
  /** The file's length. */
  size: number;
  isGlb?: boolean;
  binary?: Uint8Array;
}

/** The bytes behind a glTF's buffer views. A buffer is opened, and a view unpacked, once and only when asked for. */
export class Buffers {
  private readonly reader: ByteReader;
  private readonly contents: Contents;
  private readonly options: ReadOptions;
  private readonly buffers = new Map<string, Uint8Array>();
  private readonly views = new Map<string, Uint8Array>();
  private readonly files = new Map<string, Uint8Array>();
  private outsideBytes = 0;
  private unpackedBytes = 0;

  constructor(reader: ByteReader, contents: Contents, options: ReadOptions) {
    this.reader = reader;
    this.contents = contents;
    this.options = options;
  }

  /** The most that the bytes opened so far may expand to. */
  get limit(): number {
    return Math.min(LIMITS.sceneBytes, LIMITS.expansion * (this.contents.size + this.outsideBytes));
  }

  /** Counts bytes that a decoder is about to make for `entry`. */
  charge(entry: Entry, bytes: number): void {
    this.unpackedBytes += bytes;
    if (this.unpackedBytes <= this.limit) return;
    const problem = `with ${entry.path}, the file unpacks to more than the limit of ${grouped(this.limit)} bytes`;
    throw entry.fail(problem, 'limit-exceeded');
  }

  async view(bufferView: Entry): Promise<Uint8Array> {
    const bytes = this.views.get(bufferView.path) ?? (await this.unpack(bufferView));
    this.views.set(bufferView.path, bytes);
    return bytes;
  }

  private async unpack(bufferView: Entry): Promise<Uint8Array> {
    const extensions = bufferView.object('extensions');
    const name = MESHOPT.find((each) => extensions.has(each));
    if (!name) return this.range(bufferView);
    const packing = extensions.object(name);
    const packed = await this.range(packing);
    const { size, decode } = planMeshopt(packing);
    this.charge(bufferView, size + packed.length);
    return decode(packed);
  }

  private async range(entry: Entry): Promise<Uint8Array> {
    const buffer = entry.link('buffer', 'buffers');
    const bytes = this.buffers.get(buffer.path) ?? (await this.open(buffer));
    this.buffers.set(buffer.path, bytes);
    const start = entry.whole('byteOffset', 0);
    const end = start + entry.whole('byteLength');
    if (end > bytes.length) throw entry.fail(`${entry.path} runs past the end of its buffer`);
    return bytes.subarray(start, end);
  }

  private async open(buffer: Entry): Promise<Uint8Array> {
    const uri = buffer.get('uri');
    if (uri === undefined) {
      const { binary, isGlb } = this.contents;
      if (binary && buffer.path === 'buffers[0]') return binary;
      throw isGlb ? buffer.fail(`the file has no binary chunk for ${buffer.path}`) : buffer.error('uri', 'is missing');
    }
    if (typeof uri !== 'string') throw buffer.error('uri', 'is not a string');
    const bytes = /^data:/i.test(uri) ? embedded(buffer, uri) : await this.outside(buffer, uri);
    const length = buffer.whole('byteLength');
    if (bytes.length >= length) return bytes.subarray(0, length);
    throw buffer.error(
      'byteLength',
      `promises ${grouped(length)} bytes, but ${quoted(uri)} has ${grouped(bytes.length)}`,
    );
  }

  /** Reads no more than the buffer declares, however long its source is. */
  private async outside(buffer: Entry, uri: string): Promise<Uint8Array> {
    const { resolve, signal } = this.options;
    const { start } = this.contents;
    if (!resolve) {
      const problem = `is an external buffer, ${quoted(uri)}, which only the resolve option can open`;
      throw this.reader.error(`${buffer.path}.uri ${problem}`, start, 'invalid-file', 'resolve');
    }
    const path = pathInFolder(uri);
    const length = buffer.whole('byteLength');
    const known = this.files.get(path ?? uri);
    if (known && known.length >= length) return known;
    if (this.outsideBytes + length > LIMITS.sceneBytes) {
      const problem = `with ${buffer.path}, the buffers are longer than the limit of ${grouped(LIMITS.sceneBytes)} bytes`;
      throw buffer.fail(problem, 'limit-exceeded');
    }

    let source: FileSource | undefined;
    try {
      source = await unlessAborted(resolve({ uri, path }), signal);
    } catch (cause) {
      const { message } = buffer.error('uri', `is ${quoted(uri)}, which could not be opened: ${messageOf(cause)}`);
      throw new ClipspaceError('unavailable', message, { cause });
    }
    if (source === undefined || source === null) {
      const problem = path === undefined ? "is not inside the file's folder" : 'was not found beside the file';
      throw buffer.error('uri', `is ${quoted(uri)}, which ${problem}`);
    }
    const file = new ByteReader(new Watch(supplyOf(source), { signal }), `${this.reader.name}: ${quoted(uri)}`);
    try {
      await file.fill(length);
    } finally {
      file.close();
    }
    this.outsideBytes += Math.min(file.bytes.length, length);
    this.files.set(path ?? uri, file.bytes.subarray(0, length));
    return file.bytes;
  }
}

function embedded(buffer: Entry, uri: string): Uint8Array {
  try {
    if (/^[^,]*;base64,/i.test(uri)) return dataUrlBytes(uri.includes('%') ? decodeURIComponent(uri) : uri);
  } catch {
    // Refused below, like data in any other encoding.
  }
  throw buffer.error('uri', 'holds data that is not base64');
}

function unlessAborted<T>(value: T | Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    Promise.resolve(value)
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener('abort', abort));
  });
}
