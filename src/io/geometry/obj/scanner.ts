import {
  BACKSLASH,
  endOfLine,
  HASH,
  isBreak,
  isDigit,
  MINUS,
  POINT,
  quoted,
  SLASH,
  SPACE,
  TAB,
  ZERO,
} from '../../text/characters.js';
import { KeywordScanner } from '../../text/keyword-scanner.js';

/** The syntax of OBJ: comments, continued lines and the corners of faces. */
export class ObjScanner extends KeywordScanner {
  /** How many numbers the last corner had, from 1 to 3. */
  cornerParts = 0;
  /** Where the lines of the block end that a backslash continues. */
  private readonly continued = new Set<number>();

  /** Loads the next block, with its comments and continuation marks blanked out. The last must be used up. */
  override async load(): Promise<boolean> {
    if (!(await super.load())) return false;
    this.continued.clear();
    if (!this.bytes.includes(HASH) && !this.bytes.includes(BACKSLASH)) return true;
    const bytes = new Uint8Array(this.bytes);
    this.bytes = bytes;
    for (let at = 0; at < bytes.length; at++) {
      if (bytes[at] === HASH && !inNumber(bytes, at)) {
        bytes.fill(SPACE, at, endOfLine(bytes, at));
      } else if (bytes[at] === BACKSLASH) {
        let end = at + 1;
        while (bytes[end] === SPACE || bytes[end] === TAB) end++;
        if (end < bytes.length && !isBreak(bytes[end])) continue;
        bytes[at] = SPACE;
        this.continued.add(end);
      }
    }
    return true;
  }

  /** At the end of a line, whether its statement goes on. */
  continues(): boolean {
    return this.continued.size > 0 && this.continued.has(this.at);
  }

  /** Reads the next field as a corner, and gives its vertex as the file numbers it. */
  corner(): number {
    const { bytes, at: start } = this;
    const negative = bytes[start] === MINUS;
    const first = negative ? start + 1 : start;
    let at = first;
    let index = 0;
    for (; isDigit(bytes[at]); at++) index = 10 * index + bytes[at] - ZERO;
    let sound = at > first && !(bytes[at] > SPACE && bytes[at] !== SLASH);
    let parts = 1;
    for (; bytes[at] > SPACE; at++) {
      if (bytes[at] === SLASH) parts++;
      else if (!isDigit(bytes[at]) && bytes[at] !== MINUS) sound = false;
    }
    if (!sound || parts > 3) throw this.error(`${quoted(this.word())} is not a corner, such as 1, 1/2, 1//3 or 1/2/3`);
    this.at = at;
    this.cornerParts = parts;
    return negative ? -index : index;
  }
}

/** Whether a hash sign is that of 1.#INF, 1.#IND, 1.#QNAN or 1.#SNAN, as Microsoft's C library prints them. */
function inNumber(bytes: Uint8Array, at: number): boolean {
  return bytes[at - 1] === POINT && /^(IN[FD]|[QS]NA)/.test(String.fromCharCode(...bytes.subarray(at + 1, at + 4)));
}
