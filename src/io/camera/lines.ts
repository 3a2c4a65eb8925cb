import { grouped } from '../../core/errors.js';
import type { ByteReader } from '../byte-reader.js';
import { BLOCK_BYTES, LIMITS } from '../limits.js';
import { CR, LF, linesOf, quoted } from '../text.js';
import { CAMERA_LIMITS } from './limits.js';
import type { Blame } from './types.js';

export interface Line {
  /** Trimmed, and never empty. */
  text: string;
  blame: Blame;
}

export function blameOf(reader: ByteReader, line: number): Blame {
  return (problem, code) => reader.lineError(problem, line, code);
}

/** Visits the lines that are not blank. A block is held at a time, since a COLMAP model may have gigabytes. */
export async function forEachLine(reader: ByteReader, visit: (line: Line) => void): Promise<void> {
  let line = 1;
  for (let size = BLOCK_BYTES, more = true; more; ) {
    more = await reader.fill(size);
    const { bytes } = reader;
    // The last byte is not searched for CR, whose LF may be yet to come.
    const end = more ? Math.max(bytes.lastIndexOf(LF, size - 1), bytes.lastIndexOf(CR, size - 2)) + 1 : bytes.length;
    if (more && end === 0) {
      size *= 2;
      if (size <= LIMITS.lineBytes) continue;
      const problem = `the line is longer than the limit of ${grouped(LIMITS.lineBytes)} bytes`;
      throw reader.lineError(problem, line, 'limit-exceeded');
    }
    for (const { text } of linesOf(bytes.subarray(0, end), true)) {
      if (text.trim()) visit({ text: text.trim(), blame: blameOf(reader, line) });
      line++;
    }
    reader.advance(end);
  }
}

/** The first `most` fields of a line and one more, if it has more. */
export function fieldsOf(text: string, most: number): string[] {
  return text
    .replace(/\s#.*/s, '')
    .trim()
    .split(/\s+/, most + 1);
}

export function isNumber(text: string): boolean {
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text));
}

export function numberOf(text: string, blame: Blame): number {
  if (isNumber(text)) return Number(text);
  const hint = /^[+-]?\d+,\d/.test(text) ? '; write a decimal point, and put spaces between numbers' : '';
  throw blame(`${quoted(text)} is not a finite number${hint}`);
}

/** Adds to a map in which a key may stand once. */
export function addOnce<T>(map: Map<string, T>, key: string, value: T, noun: string, blame: Blame): void {
  if (map.has(key)) throw blame(`${noun} ${quoted(key)} appears twice`);
  if (map.size === CAMERA_LIMITS.entries) {
    throw blame(`${noun} ${quoted(key)} is past the limit of ${grouped(CAMERA_LIMITS.entries)}`, 'limit-exceeded');
  }
  map.set(key, value);
}
