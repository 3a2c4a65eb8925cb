export const TAB = 9;
export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const QUOTE = 34;
export const HASH = 35;
export const PERCENT = 37;
export const PLUS = 43;
export const MINUS = 45;
export const POINT = 46;
export const SLASH = 47;
export const ZERO = 48;
const NINE = 57;
export const BACKSLASH = 92;
export const LOWER_A = 97;
export const LOWER_E = 101;
export const LOWER_N = 110;
export const LOWER_CASE_BIT = 32;

export function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= NINE;
}

export function isBreak(byte: number): boolean {
  return byte === LF || byte === CR;
}

/** Decodes UTF-8 from a copy, since browsers refuse to decode shared memory. */
export function decode(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes.slice());
}

/** A fixed-width field that ends at its first zero byte. */
export function fixedString(bytes: Uint8Array, start: number, width: number): string {
  const field = bytes.subarray(start, start + width);
  const end = field.indexOf(0);
  return decode(end < 0 ? field : field.subarray(0, end)).trim();
}

/** Text from a file, made short and safe for a one-line message on a terminal. */
export function quoted(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return `"${shown.replaceAll('\t', ' ').replace(/[\p{C}\p{Zl}\p{Zp}]/gu, '?')}"`;
}

/** A line of a file's head, without its line break. */
export interface Line {
  text: string;
  /** Counted from 1. */
  number: number;
  /** Where it starts, and where the next one does. */
  start: number;
  end: number;
}

/** The lines in some bytes, which end in LF, CRLF or CR. One without an end counts only if the file ends there too. */
export function* linesOf(bytes: Uint8Array, isWholeFile: boolean): Generator<Line, void> {
  for (let start = 0, number = 1; start < bytes.length; number++) {
    const at = endOfLine(bytes, start);
    if (at === bytes.length && !isWholeFile) return;
    const end = Math.min(at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1), bytes.length);
    yield { text: at === start ? '' : decodeLine(bytes.subarray(start, at)), number, start, end };
    start = end;
  }
}

/** Where the line break after `start` is, or the end of the bytes. */
export function endOfLine(bytes: Uint8Array, start: number): number {
  let at = start;
  while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

let utf8: TextDecoder | undefined;

/** Decodes a line as UTF-8, or as Windows-1252 if it is not that. Digits and separators are the same in both. */
export function decodeLine(bytes: Uint8Array): string {
  utf8 ??= new TextDecoder();
  const text = utf8.decode(bytes.slice());
  return text.includes('\ufffd') ? decodeBytewise(bytes) : text;
}

/** Decodes Windows-1252, in which each byte is one character. */
export function decodeBytewise(bytes: Uint8Array): string {
  return new TextDecoder('windows-1252').decode(bytes.slice());
}
