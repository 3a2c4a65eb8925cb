import { randomBytes } from 'node:crypto';
import {
  type BigIntStats,
  closeSync,
  createReadStream,
  fstatSync,
  openSync,
  read,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import type { ReadOptions } from '../io/index.js';
import { explain, onFile, UsageError } from './errors.js';
import { neighboursOf } from './neighbours.js';
import type { Host } from './terminal.js';

const STANDARD_INPUT = 'standard input';
/** So many files stay open. Some systems allow a process only 256. */
const HELD_OPEN = 32;

export interface InputFile {
  name: string;
  blob: Blob;
  resolve?: ReadOptions['resolve'];
}

/** The files that one run reads. Every pass reads the same one: the first few stay open, and the rest are checked. */
export class Inputs {
  /** Names, by `keyOf`. */
  private readonly opened = new Map<string, string>();
  private tookStandardInput = false;
  private readonly descriptors: number[] = [];

  constructor(private readonly host: Pick<Host, 'stdin'>) {}

  /** `-` is standard input. That and other pipes are read to their end first. */
  async open(path: string): Promise<InputFile> {
    if (path === '-') return this.openStandardInput();
    const stats = onFile('read', path, () => statSync(path, { bigint: true }));
    if (!stats.isFIFO()) return this.openFile(path);
    if (this.nameOf(stats)) throw new UsageError(`the pipe ${path} is named twice, but can be read only once`);
    return this.spool(path, stats, () => createReadStream(path));
  }

  /** The files of one cloud. One that is named twice is refused, since its points would count twice. */
  async openAll(paths: readonly string[]): Promise<InputFile[]> {
    const files = new Map<string, InputFile>();
    for (const path of paths) {
      const file = await this.open(path);
      const key = path === '-' ? path : keyOf(onFile('read', path, () => statSync(path, { bigint: true })));
      const earlier = files.get(key)?.name;
      if (earlier !== undefined) throw new UsageError(`${earlier} and ${path} are one file; name it once`);
      files.set(key, file);
    }
    return [...files.values()];
  }

  private openFile(path: string): InputFile {
    return onFile('read', path, () => {
      const stats = statSync(path, { bigint: true });
      if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
      const descriptor = openSync(path, 'r');
      const held = this.descriptors.length < HELD_OPEN;
      if (held) this.descriptors.push(descriptor);
      else closeSync(descriptor);
      this.note(path, stats);
      const resolve = neighboursOf(path, (neighbour) => this.openFile(neighbour).blob);
      return {
        name: path,
        blob: blobOf(held ? (use) => use(descriptor) : reopening(path, stats), 0, Number(stats.size)),
        resolve,
      };
    });
  }

  /** The input that is this very file, by whatever path or link. */
  nameOf(stats: BigIntStats): string | undefined {
    return this.opened.get(keyOf(stats));
  }

  private note(name: string, stats: BigIntStats): void {
    if (!this.nameOf(stats)) this.opened.set(keyOf(stats), name);
  }

  close(): void {
    for (const descriptor of this.descriptors.splice(0)) closeSync(descriptor);
  }

  private openStandardInput(): Promise<InputFile> {
    if (this.tookStandardInput) {
      throw new UsageError('- is given for two inputs, but standard input can be read only once');
    }
    this.tookStandardInput = true;
    const stream = this.host.stdin();
    if (stream.isTTY) throw new UsageError('standard input is a terminal; pipe a file in, or name one in place of -');
    const stats = stream.fd === undefined ? undefined : fstatSync(stream.fd, { bigint: true });
    return this.spool(STANDARD_INPUT, stats, () => stream);
  }

  /** The copy loses its name before it holds a byte, so the system takes it back however the process ends. */
  private async spool(name: string, stats: BigIntStats | undefined, stream: () => Readable): Promise<InputFile> {
    if (stats) this.note(name, stats);
    const path = join(tmpdir(), `clipspace-${randomBytes(6).toString('hex')}.tmp`);
    try {
      const descriptor = openSync(path, 'wx+', 0o600);
      this.descriptors.push(descriptor);
      unlinkSync(path);
      for await (const bytes of stream()) writeFileSync(descriptor, bytes);
      return { name, blob: blobOf((use) => use(descriptor), 0, fstatSync(descriptor).size) };
    } catch (cause) {
      throw new Error(`cannot copy ${name} to ${tmpdir()}: ${explain(cause)}`, { cause });
    }
  }
}

function keyOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

/** Lends a file's descriptor for one read. */
type Lender = (use: (descriptor: number) => Promise<void>) => Promise<void>;

function reopening(path: string, stats: BigIntStats): Lender {
  return async (use) => {
    const descriptor = openSync(path, 'r');
    try {
      const now = fstatSync(descriptor, { bigint: true });
      if (keyOf(now) !== keyOf(stats) || now.mtimeNs !== stats.mtimeNs)
        throw new Error('the file changed while it was being read');
      await use(descriptor);
    } finally {
      closeSync(descriptor);
    }
  };
}

/** As much of a `Blob` as the readers use. In Node 20, `fs.openAsBlob` gets the size wrong from 4 GiB on. */
function blobOf(lend: Lender, start: number, size: number): Blob {
  const readInto = (bytes: Uint8Array, from: number): Promise<void> =>
    lend(async (descriptor) => {
      for (let at = 0; at < bytes.length; ) {
        const length = Math.min(bytes.length - at, 2 ** 30);
        const { bytesRead } = await promisify(read)(descriptor, bytes, at, length, start + from + at);
        if (bytesRead === 0) throw new Error('the file shrank while it was being read');
        at += bytesRead;
      }
    });
  return {
    size,
    readInto,
    slice: (from = 0, to = size): Blob => blobOf(lend, start + from, Math.max(0, Math.min(to, size) - from)),
    async arrayBuffer(): Promise<ArrayBuffer> {
      const bytes = new Uint8Array(size);
      await readInto(bytes, 0);
      return bytes.buffer;
    },
  } as Blob & { readInto: typeof readInto };
}
