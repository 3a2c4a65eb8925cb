import { endOfLine, LOWER_CASE_BIT, SPACE } from './characters.js';
import { TextScanner } from './text-scanner.js';

/** A scanner for lines that start with words. It makes no strings of them, which would take most of the time. */
export class KeywordScanner extends TextScanner {
  /** Moves past the next field if it is this word of lower-case letters, in any case. */
  accept(keyword: string): boolean {
    if (!this.hasField()) return false;
    const { bytes, at } = this;
    for (let i = 0; i < keyword.length; i++) {
      if ((bytes[at + i] | LOWER_CASE_BIT) !== keyword.charCodeAt(i)) return false;
    }
    if (bytes[at + keyword.length] > SPACE) return false;
    this.at += keyword.length;
    return true;
  }

  /** Moves past the next field of the line, if there is one. */
  skipField(): void {
    this.hasField();
    const { bytes } = this;
    while (bytes[this.at] > SPACE) this.at++;
  }

  /** Moves past all the fields that are left on the line. */
  skipFields(): void {
    this.at = endOfLine(this.bytes, this.at);
  }

  /** Whether the rest of the line is control characters, with which some files are padded. */
  atPadding(): boolean {
    if (!this.hasField()) return false;
    const { bytes, at } = this;
    return bytes.subarray(at, endOfLine(bytes, at)).every((byte) => byte <= SPACE);
  }
}
