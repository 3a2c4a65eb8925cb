// biome-ignore-all lint/complexity/useLiteralKeys: TextScanner's block and cursor are not public
import { endOfLine, SPACE } from './text.js';
import { TextScanner } from './text-scanner.js';

const LOWER_CASE_BIT = 32;

/** A scanner for lines that start with words. It makes no strings of them, which would take most of the time. */
export class KeywordScanner extends TextScanner {
  /** Moves past the next field if it is this word of lower-case letters, in any case. */
  accept(keyword: string): boolean {
    if (!this.hasField()) return false;
    const { block, cursor } = this;
    for (let i = 0; i < keyword.length; i++) {
      if ((block[cursor + i] | LOWER_CASE_BIT) !== keyword.charCodeAt(i)) return false;
    }
    if (block[cursor + keyword.length] > SPACE) return false;
    this.cursor += keyword.length;
    return true;
  }

  /** Moves past the next field of the line, if there is one. */
  skipField(): void {
    this.hasField();
    const { block } = this;
    while (block[this.cursor] > SPACE) this.cursor++;
  }

  /** Moves past all the fields that are left on the line. */
  skipFields(): void {
    this.cursor = endOfLine(this.block, this.cursor);
  }

  /** Whether the rest of the line is control characters, with which some files are padded. */
  atPadding(): boolean {
    if (!this.hasField()) return false;
    const { block, cursor } = this;
    return block.subarray(cursor, endOfLine(block, cursor)).every((byte) => byte <= SPACE);
  }

  protected get block(): Uint8Array {
    return this['bytes'];
  }

  protected set block(bytes: Uint8Array) {
    this['bytes'] = bytes;
  }

  protected get cursor(): number {
    return this['at'];
  }

  protected set cursor(at: number) {
    this['at'] = at;
  }
}
