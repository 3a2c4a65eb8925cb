import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { onFile } from './errors.js';
import type { Inputs } from './inputs.js';
import type { Terminal } from './terminal.js';

export interface Destination {
  append(bytes: Uint8Array): void | Promise<void>;
  /** Writes over the start. A pipe cannot, and only CSV goes there, whose header never changes. */
  amend?(header: Uint8Array): void;
}

/** Where a file belongs, after any links, and the permissions of the one that it replaces. */
interface Place {
  target: string;
  mode?: number;
}

function placeOf(path: string, inputs: Inputs): Place {
  return onFile('write', path, () => findPlace(path, inputs));
}

function findPlace(path: string, inputs: Inputs): Place {
  const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  if (!stats) {
    if (!fs.existsSync(dirname(path))) throw new Error(`there is no folder ${dirname(path)}`);
    return { target: join(fs.realpathSync(dirname(path)), basename(path)) };
  }
  const input = inputs.nameOf(stats);
  if (input !== undefined) throw new Error(`that would replace the input ${input}`);
  if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
  fs.accessSync(path, fs.constants.W_OK);
  return { target: fs.realpathSync(path), mode: Number(stats.mode) & 0o777 };
}

/** A file that is written beside its place, and takes that place only once it is whole. */
class Draft implements Destination {
  private readonly path: string;
  private readonly descriptor: number;
  private length = 0;

  constructor(
    readonly name: string,
    private readonly place: Place,
  ) {
    this.path = join(dirname(place.target), `.clipspace-${randomBytes(6).toString('hex')}.tmp`);
    this.descriptor = onFile('write', name, () => fs.openSync(this.path, 'wx', place.mode));
  }

  append(bytes: Uint8Array): void {
    this.put(bytes, this.length);
    this.length += bytes.length;
  }

  amend(header: Uint8Array): void {
    this.put(header, 0);
  }

  flush(): Promise<void> {
    return promisify(fs.fsync)(this.descriptor);
  }

  publish(): void {
    onFile('write', this.name, () => fs.renameSync(this.path, this.place.target));
  }

  discard(): void {
    fs.rmSync(this.path, { force: true });
  }

  close(): void {
    fs.closeSync(this.descriptor);
  }

  private put(bytes: Uint8Array, start: number): void {
    for (let at = 0; at < bytes.length; ) {
      const length = Math.min(bytes.length - at, 2 ** 30);
      at += onFile('write', this.name, () => fs.writeSync(this.descriptor, bytes, at, length, start + at));
    }
  }
}

/** A reader that leaves early, such as `head`, ends the run only if no file is waiting for the rest. */
function standardOutput(terminal: Terminal, alone: boolean): Destination {
  let open = true;
  return {
    async append(bytes: Uint8Array): Promise<void> {
      if (!open) return;
      await terminal.print(bytes).catch((error: NodeJS.ErrnoException) => {
        if (alone || error.code !== 'EPIPE') throw error;
        open = false;
      });
    },
  };
}

/** The same for two paths that lead to one file, which need not exist yet. */
export function identityOf(path: string, inputs: Inputs): string {
  return path === '-' ? path : placeOf(path, inputs).target;
}

/** Calls `write` with a destination for each path; `-` is standard output. It may `open` more. Unless it succeeds, no file changes. */
export async function withDestinations<T>(
  paths: string[],
  inputs: Inputs,
  terminal: Terminal,
  write: (destinations: Destination[], open: (path: string) => Destination) => Promise<T>,
): Promise<T> {
  const drafts: Draft[] = [];
  const open = (path: string): Destination => {
    if (path === '-') return standardOutput(terminal, paths.length === 1);
    const draft = new Draft(path, placeOf(path, inputs));
    drafts.push(draft);
    return draft;
  };
  const discard = (): void => {
    for (const draft of drafts) draft.discard();
  };
  // A signal ends the process as soon as the listeners return.
  terminal.signal.addEventListener('abort', discard);
  try {
    const result = await write(paths.map(open), open);
    for (const draft of drafts) await draft.flush();
    terminal.signal.throwIfAborted();
    // Some inputs, such as a glTF's buffers, are found only in reading others.
    for (const { name } of drafts) placeOf(name, inputs);
    for (const draft of drafts) draft.publish();
    return result;
  } finally {
    terminal.signal.removeEventListener('abort', discard);
    for (const draft of drafts) draft.close();
    discard();
  }
}
