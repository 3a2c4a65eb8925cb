import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { onFile } from './errors.js';
import type { Inputs } from './inputs.js';
import type { Terminal } from './terminal.js';

export interface Destination {
  append(bytes: Uint8Array): void | Promise<void>;
  /** Writes over the start. A pipe cannot, and only CSV goes there, whose header never changes. */
  amend?(header: Uint8Array): void;
}

/** Where the file belongs, after any links, and the permissions of the one that it replaces. */
function placeOf(path: string, inputs: Inputs): { target: string; mode?: number } {
  const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  if (!stats) {
    if (!fs.existsSync(dirname(path))) throw new Error(`there is no folder ${dirname(path)}`);
    return { target: path };
  }
  const input = inputs.nameOf(stats);
  if (input !== undefined) throw new Error(`that would replace the input ${input}`);
  if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
  fs.accessSync(path, fs.constants.W_OK);
  return { target: fs.realpathSync(path), mode: Number(stats.mode) & 0o777 };
}

/** Calls `write` with standard output for `-`. Any other path gets its file whole, or is left as it was. */
export async function withDestination<T>(
  path: string,
  inputs: Inputs,
  terminal: Terminal,
  write: (destination: Destination) => Promise<T>,
): Promise<T> {
  if (path === '-') return write({ append: (bytes) => terminal.print(bytes) });

  const attempt = <R>(operation: () => R): R => onFile('write', path, operation);
  const { target, mode } = attempt(() => placeOf(path, inputs));
  const draft = join(dirname(target), `.clipspace-${randomBytes(6).toString('hex')}.tmp`);
  const descriptor = attempt(() => fs.openSync(draft, 'wx', mode));
  const discard = (): void => fs.rmSync(draft, { force: true });
  const put = (bytes: Uint8Array, start: number): number => {
    for (let at = 0; at < bytes.length; ) {
      at += attempt(() => fs.writeSync(descriptor, bytes, at, Math.min(bytes.length - at, 2 ** 30), start + at));
    }
    return start + bytes.length;
  };

  // A signal ends the process as soon as the listeners return.
  terminal.signal.addEventListener('abort', discard);
  try {
    let length = 0;
    const append = (bytes: Uint8Array): void => {
      length = put(bytes, length);
    };
    const result = await write({ append, amend: (header) => put(header, 0) });
    await promisify(fs.fsync)(descriptor);
    terminal.signal.throwIfAborted();
    attempt(() => fs.renameSync(draft, target));
    return result;
  } finally {
    terminal.signal.removeEventListener('abort', discard);
    fs.closeSync(descriptor);
    discard();
  }
}
