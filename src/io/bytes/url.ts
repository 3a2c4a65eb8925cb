// A file on a server, read by range requests (RFC 9110, section 14).
import { typeOf } from '../../core/check.js';
import { ClipspaceError, grouped, invalid, messageOf } from '../../core/errors.js';
import type { FileSource } from '../types.js';
import { type Supply, supplyOf } from './source.js';

/** What the first request asks for: enough to tell the format, and most headers whole. */
export const HEAD_BYTES = 4096;
/** The waits before each further try, in milliseconds. */
const BACK_OFF = [100, 400, 1600];
/** A request that brings nothing for this long is tried again. */
const STALL = 30_000;
/** Beside those from 500 on, the statuses that may pass. */
const PASSING = [408, 425, 429];
/** A page may not be allowed to see these, so only those that two replies both show are compared. */
const VERSION_HEADERS = ['ETag', 'Last-Modified'];

export async function openSupply(source: FileSource | URL, name: string, signal?: AbortSignal): Promise<Supply> {
  return typeOf(source) === 'URL' ? supplyOfUrl(source as URL, name, signal) : supplyOf(source as FileSource);
}

/** Asks for the start of the file, to learn its size. `signal` is for that alone; `close` ends later requests. */
async function supplyOfUrl(url: URL, name: string, signal?: AbortSignal): Promise<Supply> {
  if (!/^(https?|blob):$/.test(url.protocol)) {
    throw invalid(`source is a ${url.protocol} URL; expected http: or https:; open a path with fs.openAsBlob`);
  }
  if (url.username || url.password) throw invalid('source is a URL with a user or password, which fetch refuses');
  const file = new RemoteFile(url.href, name);
  const head = await file.read(0, HEAD_BYTES, signal);
  const size = file.size as number;
  let at = 0;
  const peek = async (start: number, length: number, signal?: AbortSignal): Promise<Uint8Array> => {
    const end = Math.min(start + length, size);
    return end <= Math.max(start, head.length) ? head.subarray(start, end) : file.read(start, end, signal);
  };
  return {
    size,
    peek,
    async next(wanted: number): Promise<Uint8Array | undefined> {
      if (at >= size) return undefined;
      const piece = await peek(at, wanted);
      at += piece.length;
      return piece;
    },
    close: () => file.close(),
  };
}

class RemoteFile {
  size: number | undefined;
  private readonly href: string;
  private readonly name: string;
  private readonly version = new Map<string, string>();
  /** A function for each read under way, which ends it. */
  private readonly reads = new Set<() => void>();

  constructor(href: string, name: string) {
    this.href = href;
    this.name = name;
  }

  /** The bytes from `start` to `end`, or to the file's end. A `ClipspaceError` is final; all else is tried again. */
  async read(start: number, end: number, signal?: AbortSignal): Promise<Uint8Array> {
    signal?.throwIfAborted();
    const whole = new AbortController();
    const stop = (): void => whole.abort(signal?.reason);
    signal?.addEventListener('abort', stop);
    this.reads.add(stop);
    try {
      for (let tries = 1; ; tries++) {
        try {
          return await this.attempt(start, end, whole.signal);
        } catch (cause) {
          whole.signal.throwIfAborted();
          if (cause instanceof ClipspaceError) throw cause;
          if (tries > BACK_OFF.length) {
            const reason = messageOf((cause as Error | undefined)?.cause ?? cause);
            throw this.error(`bytes ${grouped(start)} to ${grouped(end)} failed ${tries} times: ${reason}`, cause);
          }
          await wait(BACK_OFF[tries - 1], whole.signal);
        }
      }
    } finally {
      signal?.removeEventListener('abort', stop);
      this.reads.delete(stop);
    }
  }

  close(): void {
    for (const stop of this.reads) stop();
  }

  private async attempt(start: number, end: number, outer: AbortSignal): Promise<Uint8Array> {
    outer.throwIfAborted();
    const request = new AbortController();
    const { signal } = request;
    const stop = (): void => request.abort(new Error(`the server sent nothing for ${STALL / 1000} s`));
    outer.addEventListener('abort', stop);
    let timer = setTimeout(stop, STALL);
    try {
      const reply = await fetch(this.href, { headers: { Range: `bytes=${start}-${end - 1}` }, signal });
      const bytes = new Uint8Array((await this.check(reply, start, end, signal)) - start);
      const body = reply.body?.getReader();
      let length = 0;
      for (let piece = await body?.read(); piece?.value; piece = await body?.read()) {
        if (length + piece.value.length > bytes.length) throw new Error('the reply is longer than its range');
        bytes.set(piece.value, length);
        length += piece.value.length;
        clearTimeout(timer);
        timer = setTimeout(stop, STALL);
      }
      if (length < bytes.length) throw new Error(`the reply was cut after ${grouped(length)} bytes`);
      return bytes;
    } catch (error) {
      // Or an unwanted body would go on arriving.
      request.abort();
      throw error;
    } finally {
      clearTimeout(timer);
      outer.removeEventListener('abort', stop);
    }
  }

  /** Makes sure that a reply is this range of the same file, and gives where it ends. */
  private async check(reply: Response, start: number, end: number, signal: AbortSignal): Promise<number> {
    const { status, headers } = reply;
    const answer = `the server answered ${status} ${reply.statusText}`.trim();
    if (status >= 500 || PASSING.includes(status)) throw new Error(answer);
    if (status === 416) throw this.size === undefined ? this.error('the file is empty') : this.changed('length');
    if (!reply.ok) throw this.error(answer);
    for (const header of VERSION_HEADERS) {
      const value = headers.get(header);
      if (value === null) continue;
      if (value !== (this.version.get(header) ?? value)) throw this.changed(header);
      this.version.set(header, value);
    }
    // The whole of a file is a fair answer to a range that covers it.
    const whole = status === 206 ? undefined : lengthOf(reply);
    if (status !== 206 && !(start === 0 && whole !== undefined && whole <= end)) {
      throw this.error('the server ignores range requests; fetch the whole file, and pass its body or a Blob');
    }
    const [, from, total] = /^bytes (\d+)-\d+\/(\d+)?/i.exec(headers.get('Content-Range') ?? '') ?? [];
    if (from && Number(from) !== start) throw this.error(`the server sent byte ${from} on when asked for ${start} on`);
    // Another origin hides Content-Range unless it says otherwise, but never Content-Length.
    const size =
      (total ? Number(total) : whole) ?? this.size ?? lengthOf(await fetch(this.href, { method: 'HEAD', signal }));
    if (size === undefined) throw this.error("the server does not tell the file's length; expose Content-Range");
    if (size !== (this.size ?? size)) throw this.changed('length');
    this.size = size;
    return Math.min(end, size);
  }

  private changed(what: string): ClipspaceError {
    return this.error(`the file changed on the server while it was being read (its ${what} did); open it again`);
  }

  private error(problem: string, cause?: unknown): ClipspaceError {
    return new ClipspaceError('unavailable', `${this.name}: ${problem}`, { cause });
  }
}

function lengthOf({ ok, headers }: Response): number | undefined {
  const length = headers.get('Content-Length') ?? '';
  return ok && /^\d+$/.test(length) && !headers.has('Content-Encoding') ? Number(length) : undefined;
}

/** Ends early if `signal` aborts. */
function wait(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, milliseconds);
    signal.addEventListener('abort', end);
  });
}
