import { nextTask } from '../../core/call.js';
import { messageOf } from '../../core/errors.js';
import type { ByteReader } from './byte-reader.js';
import { LIMITS, MiB } from './limits.js';
import type { Supply } from './source.js';

/** A browser inflates all that it is given at once, to as much as 1,032 times the size. */
const PIECE_BYTES = 2 ** 15;
const RESERVED_FLAGS = 0xe0;

/** A reader of what a gzip file holds (RFC 1952), or of any other file as it is. Its offsets count inflated bytes. */
export async function gunzipped(file: ByteReader): Promise<ByteReader> {
  if (!(await file.fill(4))) return file;
  const [first, second, method, flags] = file.bytes;
  const isGzip = first === 0x1f && second === 0x8b && method === 8 && !(flags & RESERVED_FLAGS);
  return isGzip ? file.over(inflating(file)) : file;
}

/** Fed by hand, and only once its output has run dry: through a pipe, Node would inflate hundreds of megabytes ahead. */
function inflating(file: ByteReader): Supply {
  if (typeof DecompressionStream !== 'function') {
    throw file.error('the file is gzipped, and there is no DecompressionStream here; gunzip it', 0, 'unavailable');
  }
  const { readable, writable } = new DecompressionStream('gzip');
  const [input, output] = [writable.getWriter(), readable.getReader()];
  // A write's failure is the output's too, and is reported from there.
  const ignore = (): void => undefined;
  let fed = Promise.resolve();
  let ended = false;
  let total = 0;

  const feed = async (): Promise<void> => {
    ended = !(await file.fill(1));
    // A copy, since shared memory is refused.
    const piece = file.bytes.slice(0, PIECE_BYTES);
    file.advance(piece.length);
    fed = (ended ? input.close() : input.write(piece)).catch(ignore);
  };
  const damaged = (cause: unknown): never => {
    const reason = messageOf((cause as Error | undefined)?.cause ?? cause);
    throw file.error(`the gzip data is cut or damaged at or before this byte (${reason})`, file.position);
  };
  return {
    async next(): Promise<Uint8Array | undefined> {
      const read = output.read().catch(damaged);
      while (!ended && !(await Promise.race([read, fed.then(nextTask)]))) await feed();
      const { value } = await read;
      total += value?.length ?? 0;
      if (total > LIMITS.gzipBytes + LIMITS.gzipExpansion * file.position) {
        const limit = `${LIMITS.gzipBytes / MiB} MiB plus ${LIMITS.gzipExpansion} times its size`;
        const problem = `the gzip data inflates past the limit of ${limit}; if the file is sound, gunzip it first`;
        throw file.error(problem, file.position, 'limit-exceeded');
      }
      return value;
    },
    close: () => void output.cancel().catch(ignore),
  };
}
