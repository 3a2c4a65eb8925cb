import { grouped } from '../../core/errors.js';
import type { ByteReader } from '../bytes/byte-reader.js';
import { linesOf, quoted } from '../text/characters.js';
import { TextScanner } from '../text/text-scanner.js';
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
  const scanner = new TextScanner(reader);
  while (await scanner.load()) {
    for (const { text } of linesOf(scanner.takeBlock(), true)) {
      if (text.trim()) visit({ text: text.trim(), blame: blameOf(reader, scanner.line) });
      scanner.line++;
    }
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
