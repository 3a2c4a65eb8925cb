import { type BigIntStats, closeSync, openSync, read, statSync } from 'node:fs';
import { promisify } from 'node:util';
import type { ReadOptions } from '../io/index.js';
import { onFile } from './errors.js';
import { neighboursOf } from './neighbours.js';

export interface InputFile {
  name: string;
  blob: Blob;
  resolve?: ReadOptions['resolve'];
}

/** The files that one run reads. Each stays open, so every pass reads the same one. */
export class Inputs {
  private readonly opened: { name: string; descriptor: number; stats: BigIntStats }[] = [];

  open(name: string): InputFile {
    return onFile('read', name, () => {
      const stats = name === '-' ? undefined : statSync(name, { bigint: true });
      if (stats?.isDirectory()) throw new Error('it is a folder');
      if (!stats?.isFile()) throw new Error('input is read more than once, so save it as a file first');
      const descriptor = openSync(name, 'r');
      this.opened.push({ name, descriptor, stats });
      const resolve = neighboursOf(name, (path) => this.open(path).blob);
      return { name, blob: blobOf(descriptor, 0, Number(stats.size)), resolve };
    });
  }

  /** The input that is this very file, by whatever path or link. */
  nameOf({ dev, ino }: BigIntStats): string | undefined {
    return this.opened.find(({ stats }) => stats.dev === dev && stats.ino === ino)?.name;
  }

  close(): void {
    for (const { descriptor } of this.opened.splice(0)) closeSync(descriptor);
  }
}

/** As much of a `Blob` as the readers use. In Node 20, `fs.openAsBlob` gets the size wrong from 4 GiB on. */
function blobOf(descriptor: number, start: number, size: number): Blob {
  const readInto = async (bytes: Uint8Array, from: number): Promise<void> => {
    for (let at = 0; at < bytes.length; ) {
      const length = Math.min(bytes.length - at, 2 ** 30);
      const { bytesRead } = await promisify(read)(descriptor, bytes, at, length, start + from + at);
      if (bytesRead === 0) throw new Error('the file shrank while it was being read');
      at += bytesRead;
    }
  };
  return {
    size,
    readInto,
    slice: (from = 0, to = size): Blob => blobOf(descriptor, start + from, Math.max(0, Math.min(to, size) - from)),
    async arrayBuffer(): Promise<ArrayBuffer> {
      const bytes = new Uint8Array(size);
      await readInto(bytes, 0);
      return bytes.buffer;
    },
  } as Blob & { readInto: typeof readInto };
}
