import type { ByteReader } from '../bytes/byte-reader.js';
import { BLOCK_BYTES } from '../bytes/limits.js';
import type { Supply } from '../bytes/source.js';
import { CR, SPACE, TAB } from './characters.js';

const END_OF_FILE = 26;
const DELETE = 127;
/** Shorter than any header of PLY or PCD that binary data follows, and long enough to reach an STL's count. */
const TEXT_PREFIX = 84;
const SAMPLE_BYTES = 1024;

/** Whether these bytes or code units hold no control character that text would not. */
export function isText(units: Uint8Array | Uint16Array): boolean {
  return units.every((unit) => unit >= SPACE || (unit >= TAB && unit <= CR) || unit === END_OF_FILE);
}

/**
 * A reader of the same file for parsers that know only ASCII and UTF-8: past any byte-order mark, and transcoded from
 * UTF-16. A mark counts only before text, since one file of bare floats in 32,768 starts with the same bytes.
 */
export async function asUtf8(file: ByteReader): Promise<ByteReader> {
  await file.fill(SAMPLE_BYTES);
  const start = file.bytes.subarray(0, SAMPLE_BYTES);
  if (start[0] === 0xef && start[1] === 0xbb && start[2] === 0xbf && isText(start.subarray(0, TEXT_PREFIX))) {
    file.advance(3);
    return file;
  }
  const view = file.view();
  for (const little of [true, false]) {
    const units = Uint16Array.from({ length: start.length >> 1 }, (_, i) => view.getUint16(2 * i, little));
    if (units[0] === 0xfeff && units[1] === 0 && units[3] === 0 && isText(units.filter((_, i) => i % 2 === 0))) {
      throw file.error('the text is in UTF-32; save it as UTF-8 or UTF-16', 0);
    }
    const ascii = units.filter((unit) => unit < DELETE).length;
    const isUtf16 = units[0] === 0xfeff ? 8 * ascii >= units.length - 1 : 2 * ascii > units.length;
    if (isUtf16 && isText(units)) return file.over(transcoded(file, little ? 'utf-16le' : 'utf-16be'));
  }
  return file;
}

function transcoded(file: ByteReader, encoding: string): Supply {
  const decoder = new TextDecoder(encoding);
  const encoder = new TextEncoder();
  return {
    async next(): Promise<Uint8Array | undefined> {
      if (!(await file.fill(1))) {
        // Half a character becomes U+FFFD, which no parser takes for part of a number.
        const rest = decoder.decode();
        return rest ? encoder.encode(rest) : undefined;
      }
      const piece = file.bytes.slice(0, BLOCK_BYTES);
      file.advance(piece.length);
      return encoder.encode(decoder.decode(piece, { stream: true }));
    },
    close: () => file.close(),
  };
}
