import { type ClipspaceError, grouped, messageOf } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { decode, quoted } from '../../text/characters.js';
import type { ReadOptions } from '../../types.js';
import type { Chunk } from '../chunk.js';
import { Buffers, type Contents } from './buffers.js';
import { Entry } from './entry.js';
import { sceneChunks } from './scene.js';

const [QUOTE, BACKSLASH, COMMA, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [...'"\\,[]{}'].map((character) =>
  character.charCodeAt(0),
);

/** The other bytes that may stand outside a string. */
const BARE = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/[\t\n\r ,:\d.+\-Eaeflnrstu]/.test(String.fromCharCode(byte))),
);

/** The scene of a glTF, from either of its containers. */
export async function* documentChunks(
  reader: ByteReader,
  contents: Contents,
  options: ReadOptions,
): AsyncGenerator<Chunk, void> {
  const root = new Entry(parse(reader, contents), (problem, code) => reader.error(problem, contents.start, code));
  // A GLB's header has given the version.
  if (!contents.isGlb) checkVersion(root.object('asset'));
  yield* sceneChunks(root, new Buffers(reader, contents, options), (problem) => reader.warn(problem));
}

export function tooLong(reader: ByteReader, offset: number): ClipspaceError {
  const problem = `the JSON is longer than the limit of ${grouped(LIMITS.jsonBytes)} bytes`;
  return reader.error(problem, offset, 'limit-exceeded');
}

function checkVersion(asset: Entry): void {
  const version = asset.get('version');
  if (version === undefined) throw asset.error('version', 'is missing, so this JSON is not a glTF');
  const text = typeof version === 'object' ? JSON.stringify(version) : String(version);
  if (!/^2(\.|$)/.test(text)) throw asset.error('version', `is ${quoted(text)}; expected "2.0"`);
}

function parse(reader: ByteReader, { json, start, isGlb }: Contents): unknown {
  // Some writers pad with zero bytes instead of spaces.
  let end = json.length;
  while (json[end - 1] === 0) end--;
  const stray = checkShape(reader, json, start);
  const text = decode(json.subarray(0, end));
  try {
    return JSON.parse(text);
  } catch (cause) {
    // Engines tell the place only in their message, and not for every fault.
    const message = messageOf(cause);
    const place = /end of (JSON|data)/.test(message)
      ? text.length
      : Number(/at position (\d+)/.exec(message)?.[1] ?? 0);
    const offset = start + (new TextEncoder().encode(text.slice(0, place)).length || stray);
    throw reader.error(`the ${isGlb ? 'JSON chunk' : 'file'} is not valid JSON`, offset);
  }
}

/**
 * `JSON.parse` cannot be stopped, and makes tens of bytes of heap from each bracket.
 * Returns the offset of the first byte that JSON has no use for outside a string, or 0.
 */
function checkShape(reader: ByteReader, json: Uint8Array, start: number): number {
  let stray = 0;
  let depth = 0;
  let containers = 0;
  let values = 0;
  const refuse = (at: number, limit: number, what: string): ClipspaceError =>
    reader.error(`the JSON has more than the limit of ${grouped(limit)} ${what}`, start + at, 'limit-exceeded');
  for (let at = 0; at < json.length; at++) {
    const byte = json[at];
    if (byte === QUOTE) {
      for (at++; at < json.length && json[at] !== QUOTE; at++) if (json[at] === BACKSLASH) at++;
    } else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) {
      if (++depth > LIMITS.jsonNesting) throw refuse(at, LIMITS.jsonNesting, 'levels of nesting');
      if (++containers > LIMITS.jsonContainers) throw refuse(at, LIMITS.jsonContainers, 'objects and arrays');
    } else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) {
      depth--;
    } else if (byte === COMMA && ++values >= LIMITS.jsonValues) {
      throw refuse(at, LIMITS.jsonValues, 'values');
    } else if (!BARE[byte]) {
      stray ||= at;
    }
  }
  return stray;
}
