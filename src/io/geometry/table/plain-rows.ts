import {
  CR,
  decodeBytewise,
  HASH,
  isBreak,
  LF,
  LOWER_A,
  LOWER_CASE_BIT,
  LOWER_E,
  LOWER_N,
  MINUS,
  PERCENT,
  PLUS,
  QUOTE,
  SLASH,
  SPACE,
  TAB,
  ZERO,
} from '../../text/characters.js';
import { POWERS } from '../../text/text-scanner.js';
import type { Layout } from './layout.js';
import { isSummaryAt } from './summary.js';

/**
 * Parses the rows that nearly every file is made of, straight from bytes. It decides nothing: at any other line it
 * stops, and leaves that line to the parser of text in rows.ts, which would give the same values for these.
 */
export class PlainRows {
  bytes: Uint8Array = new Uint8Array(0);
  at = 0;
  /** Whether to stop at a row that may sum up the others. */
  seeksSummary = true;
  /** Just after the last line break. Only lines before it are parsed, so that no loop need look for the end. */
  private end = 0;
  private readonly delimiter: number;
  private readonly mark: number;
  private readonly wanted: Uint8Array;
  /** The block as a string, made for the first number that has too many digits to be exact here. */
  private text: string | undefined;

  constructor({ columns, notation }: Layout, delimiter: string) {
    this.delimiter = delimiter.charCodeAt(0);
    this.mark = notation.mark.charCodeAt(0);
    this.wanted = Uint8Array.from(columns, ({ holds }) => (holds === 'nothing wanted' ? 0 : 1));
  }

  load(block: Uint8Array): void {
    this.bytes = block;
    this.at = 0;
    this.text = undefined;
    this.end = block.findLastIndex(isBreak) + 1;
  }

  /** Moves past the line break at `at`. */
  passBreak(at: number): void {
    const { bytes } = this;
    this.at = bytes[at] === CR && at + 1 < bytes.length && bytes[at + 1] === LF ? at + 2 : at + 1;
  }

  /** Parses up to `most` rows, a line each, into `table` from row `first`. Returns how many. */
  parse(table: Float64Array, first: number, most: number): number {
    let rows = 0;
    while (rows < most && this.at < this.end && this.row(table, (first + rows) * this.wanted.length)) rows++;
    return rows;
  }

  private row(table: Float64Array, to: number): boolean {
    const { bytes, delimiter, wanted } = this;
    const blank = delimiter === TAB ? SPACE : TAB;
    let { at } = this;
    let numbers = 0;
    while (bytes[at] === SPACE || bytes[at] === blank) at++;
    for (let column = 0; ; ) {
      const isQuoted = bytes[at] === QUOTE;
      if (wanted[column] === 0) {
        at = this.passWords(at);
      } else if (bytes[at] === delimiter || (isBreak(bytes[at]) && delimiter !== SPACE)) {
        table[to + column] = Number.NaN;
      } else {
        // A comma that parts cells is a decimal mark only in quotes.
        const mark = isQuoted || this.mark !== delimiter ? this.mark : -1;
        at = this.number(isQuoted ? at + 1 : at, mark, table, to + column);
        if (isQuoted && at >= 0) at = bytes[at] === QUOTE ? at + 1 : -1;
        numbers++;
      }
      if (at < 0) return false;
      if (++column === wanted.length) break;
      const end = at;
      while (bytes[at] === SPACE || bytes[at] === blank) at++;
      if (delimiter === SPACE) {
        if (at === end) return false;
      } else {
        if (bytes[at++] !== delimiter) return false;
        while (bytes[at] === SPACE || bytes[at] === blank) at++;
      }
    }
    while (bytes[at] === SPACE || bytes[at] === TAB || bytes[at] === delimiter) at++;
    // With fewer numbers it may be a blank line or a count.
    if (!isBreak(bytes[at]) || numbers < 2) return false;
    this.passBreak(at);
    return true;
  }

  /** Stores the number at `start`, and returns where it ends, or -1. */
  private number(start: number, mark: number, table: Float64Array, to: number): number {
    const { bytes } = this;
    const negative = bytes[start] === MINUS;
    let at = negative || bytes[start] === PLUS ? start + 1 : start;
    const first = at;
    let digits = 0;
    let digit = bytes[at] - ZERO;
    for (; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) digits = digits * 10 + digit;
    if (at === first) {
      // Organised clouds are full of these.
      table[to] = Number.NaN;
      return isNan(bytes, at) ? at + 3 : -1;
    }
    let place = 0;
    if (bytes[at] === mark) {
      const point = at++;
      for (digit = bytes[at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) digits = digits * 10 + digit;
      place = point + 1 - at;
      if (place === 0) return -1;
    }
    if ((bytes[at] | LOWER_CASE_BIT) === LOWER_E) {
      const sign = bytes[++at];
      if (sign === MINUS || sign === PLUS) at++;
      const from = at;
      let exponent = 0;
      for (digit = bytes[at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO)
        exponent = exponent * 10 + digit;
      if (at === from) return -1;
      place += sign === MINUS ? -exponent : exponent;
    }
    if (digits <= Number.MAX_SAFE_INTEGER && Math.abs(place) < POWERS.length) {
      const value = place < 0 ? digits / POWERS[-place] : digits * POWERS[place];
      table[to] = negative ? -value : value;
    } else {
      this.text ??= decodeBytewise(bytes);
      table[to] = Number(this.text.slice(start, at).replace(',', '.'));
    }
    return at;
  }

  /** Where a cell that is not wanted ends, or -1 if it may be more than a plain cell. */
  private passWords(start: number): number {
    const { bytes, delimiter } = this;
    let at = start;
    if (bytes[at] === QUOTE) {
      for (at++; bytes[at] !== QUOTE; at++) if (isBreak(bytes[at])) return -1;
      return this.isSummary(start + 1, at) ? -1 : at + 1;
    }
    if (bytes[at] === HASH || bytes[at] === SLASH || bytes[at] === PERCENT) return -1;
    while (bytes[at] !== delimiter && !isBreak(bytes[at]) && (delimiter !== SPACE || bytes[at] !== TAB)) at++;
    return this.isSummary(start, at) ? -1 : at;
  }

  private isSummary(start: number, end: number): boolean {
    return this.seeksSummary && isSummaryAt(this.bytes, start, end);
  }
}

function isNan(bytes: Uint8Array, at: number): boolean {
  const lower = (i: number): number => bytes[at + i] | LOWER_CASE_BIT;
  return lower(0) === LOWER_N && lower(1) === LOWER_A && lower(2) === LOWER_N;
}
