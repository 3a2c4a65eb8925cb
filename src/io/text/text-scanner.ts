import { type ClipspaceError, type ErrorCode, grouped } from '../../core/errors.js';
import type { ByteReader } from '../bytes/byte-reader.js';
import { BLOCK_BYTES, LIMITS } from '../bytes/limits.js';
import type { ReadOptions } from '../types.js';
import {
  CR,
  decode,
  isDigit,
  LF,
  LOWER_CASE_BIT,
  LOWER_E,
  MINUS,
  PLUS,
  POINT,
  quoted,
  SPACE,
  TAB,
  ZERO,
} from './characters.js';

/** The powers of ten that float64 holds exactly. */
export const POWERS = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
];

/**
 * Reads lines of numbers straight from bytes. Only `load` awaits; it brings in a block of whole lines:
 *
 *     while (await text.load()) while (text.nextLine()) { text.number(); text.endLine(); }
 *
 * Lines end in LF, CRLF or CR. Blocks fall in the same places whatever the source, so results do not depend on it.
 */
export class TextScanner {
  /** The line being read, counted from 1. */
  line: number;
  private readonly reader: ByteReader;
  protected bytes: Uint8Array = new Uint8Array(0);
  protected at = 0;
  /** The power of ten of the last digit of the number just read. */
  private lastPlace = 0;

  constructor(reader: ByteReader, firstLine = 1) {
    this.reader = reader;
    this.line = firstLine;
  }

  /** How many bytes of the block are unread, which bounds how many numbers are left in it. */
  get unread(): number {
    return this.bytes.length - this.at;
  }

  /** Loads the next block if this one is used up. False at the end of the file. */
  async load(): Promise<boolean> {
    if (this.unread > 0) return true;
    const { reader } = this;
    for (let size = BLOCK_BYTES; size <= LIMITS.lineBytes; size *= 2) {
      const more = await reader.fill(size + 1);
      const end = more ? endOfLastLine(reader.bytes, size) : reader.bytes.length;
      if (more && end === 0) continue;
      this.bytes = reader.bytes.subarray(0, end);
      this.at = 0;
      reader.advance(end);
      return end > 0;
    }
    throw this.error(`the line is longer than the limit of ${grouped(LIMITS.lineBytes)} bytes`, 'limit-exceeded');
  }

  /** Hands over the rest of the block, to a parser that then keeps `line` up to date. */
  takeBlock(): Uint8Array {
    const block = this.bytes.subarray(this.at);
    this.at = this.bytes.length;
    return block;
  }

  /** Whether the next field is digits alone. */
  atDigits(): boolean {
    if (!this.hasField()) return false;
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && isDigit(bytes[at])) at++;
    return at === bytes.length || isSeparator(bytes[at]);
  }

  /** Moves to the first field of the next line that has one. False when the block is used up. */
  nextLine(): boolean {
    while (!this.hasField()) {
      if (this.unread === 0) return false;
      this.passLineBreak();
    }
    return true;
  }

  /** Moves past blanks, and tells whether the line has more. */
  hasField(): boolean {
    const { bytes } = this;
    for (let at = this.at; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte !== SPACE && byte !== TAB) {
        this.at = at;
        return byte !== LF && byte !== CR;
      }
    }
    this.at = bytes.length;
    return false;
  }

  /** Leaves a line, all of whose fields must have been read. */
  endLine(): void {
    if (this.hasField()) throw this.error(`the line should end, but goes on with ${quoted(this.word())}`);
    if (this.unread > 0) this.passLineBreak();
  }

  /** Reads the next field as text. */
  word(): string {
    this.hasField();
    const { bytes, at: start } = this;
    while (this.at < bytes.length && !isSeparator(bytes[this.at])) this.at++;
    return decode(bytes.subarray(start, this.at));
  }

  /** Reads the next field as the float64 nearest to it. */
  number(): number {
    if (!this.hasField()) throw this.error('the line ends where a number should be');
    const { bytes, at: start } = this;
    const end = bytes.length;
    const negative = bytes[start] === MINUS;
    const first = negative || bytes[start] === PLUS ? start + 1 : start;
    let at = first;
    let point = -1;
    let digits = 0;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (digit === POINT - ZERO && point < 0) point = at;
      else break;
    }
    if (at - first === (point < 0 ? 0 : 1)) return this.notFinite(start);

    let place = point < 0 ? 0 : point + 1 - at;
    this.at = at;
    if (at < end && !isSeparator(bytes[at])) {
      place += this.exponent();
      if (Number.isNaN(place)) return this.notFinite(start);
    }
    this.lastPlace = place;

    // With both operands exact, one multiplication or division rounds correctly (Clinger, 1990).
    if (digits > Number.MAX_SAFE_INTEGER || Math.abs(place) >= POWERS.length) return this.longNumber(start);
    const value = place < 0 ? digits / POWERS[-place] : digits * POWERS[place];
    return negative ? -value : value;
  }

  /** Whether the number just read survives float32: printed to as many places, it would give the same text. */
  fitsFloat32(value: number): boolean {
    // A float32 that was a tie when printed is half a place away, plus the rounding of `value` itself.
    const error = Math.abs(Math.fround(value) - value) - (Math.abs(value) * Number.EPSILON) / 2;
    if (!(error > 0)) return true;
    const place = this.lastPlace;
    const inLastPlaces = place <= 0 && -place < POWERS.length ? error * POWERS[-place] : error / 10 ** place;
    return inLastPlaces <= 0.5;
  }

  error(problem: string, code?: ErrorCode, field?: keyof ReadOptions): ClipspaceError {
    return this.reader.lineError(problem, this.line, code, field);
  }

  private passLineBreak(): void {
    const { bytes, at } = this;
    this.at += bytes[at] === CR && at + 1 < bytes.length && bytes[at + 1] === LF ? 2 : 1;
    this.line++;
  }

  /** Reads the rest of a field as an exponent such as `e-7`. NaN when it is anything else. */
  private exponent(): number {
    const { bytes } = this;
    if ((bytes[this.at++] | LOWER_CASE_BIT) !== LOWER_E) return Number.NaN;
    const negative = bytes[this.at] === MINUS;
    if (negative || bytes[this.at] === PLUS) this.at++;
    const first = this.at;
    let exponent = 0;
    for (; this.at < bytes.length && !isSeparator(bytes[this.at]); this.at++) {
      const digit = bytes[this.at] - ZERO;
      if (digit < 0 || digit > 9) return Number.NaN;
      exponent = exponent * 10 + digit;
    }
    if (this.at === first) return Number.NaN;
    return negative ? -exponent : exponent;
  }

  private longNumber(start: number): number {
    let text = '';
    for (let at = start; at < this.at; at++) text += String.fromCharCode(this.bytes[at]);
    return Number(text);
  }

  private notFinite(start: number): number {
    this.at = start;
    const word = this.word();
    const value = notFiniteOf(word);
    if (value === undefined) throw this.error(`${quoted(word)} is not a number`);
    return value;
  }
}

/** NaN and infinity as C libraries print them, Microsoft's included. Undefined for any other word. */
export function notFiniteOf(word: string): number | undefined {
  if (/^[+-]?(nan(\(\w*\))?|1\.#(qnan|snan|ind)0*)$/i.test(word)) return Number.NaN;
  if (/^[+-]?(inf(inity)?|1\.#inf0*)$/i.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
  return undefined;
}

function isSeparator(byte: number): boolean {
  return byte === SPACE || byte === LF || byte === CR || byte === TAB;
}

/** Where the last line that ends in the first `size` bytes ends, or 0. Looks one byte further, to keep CRLF whole. */
function endOfLastLine(bytes: Uint8Array, size: number): number {
  const afterLf = bytes.lastIndexOf(LF, size - 1) + 1;
  const end = afterLf + bytes.subarray(afterLf, size).lastIndexOf(CR) + 1;
  return end > afterLf && bytes[end] === LF ? end + 1 : end;
}
