import { KeywordScanner } from '../keyword-scanner.js';
import { CR, endOfLine, LF, quoted, SPACE, TAB } from '../text.js';

const HASH = 35;
const MINUS = 45;
const POINT = 46;
const SLASH = 47;
const ZERO = 48;
const NINE = 57;
const BACKSLASH = 92;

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
    if (!this.block.includes(HASH) && !this.block.includes(BACKSLASH)) return true;
    const block = new Uint8Array(this.block);
    this.block = block;
    for (let at = 0; at < block.length; at++) {
      if (block[at] === HASH && !inNumber(block, at)) {
        block.fill(SPACE, at, endOfLine(block, at));
      } else if (block[at] === BACKSLASH) {
        let end = at + 1;
        while (block[end] === SPACE || block[end] === TAB) end++;
        if (end < block.length && block[end] !== LF && block[end] !== CR) continue;
        block[at] = SPACE;
        this.continued.add(end);
      }
    }
    return true;
  }

  /** At the end of a line, whether its statement goes on. */
  continues(): boolean {
    return this.continued.size > 0 && this.continued.has(this.cursor);
  }

  /** Reads the next field as a corner, and gives its vertex as the file numbers it. */
  corner(): number {
    const { block, cursor: start } = this;
    const negative = block[start] === MINUS;
    const first = negative ? start + 1 : start;
    let at = first;
    let index = 0;
    for (; isDigit(block[at]); at++) index = 10 * index + block[at] - ZERO;
    let sound = at > first && !(block[at] > SPACE && block[at] !== SLASH);
    let parts = 1;
    for (; block[at] > SPACE; at++) {
      if (block[at] === SLASH) parts++;
      else if (!isDigit(block[at]) && block[at] !== MINUS) sound = false;
    }
    if (!sound || parts > 3) throw this.error(`${quoted(this.word())} is not a corner, such as 1, 1/2, 1//3 or 1/2/3`);
    this.cursor = at;
    this.cornerParts = parts;
    return negative ? -index : index;
  }
}

function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= NINE;
}

/** Whether a hash sign is that of 1.#INF, 1.#IND, 1.#QNAN or 1.#SNAN, as Microsoft's C library prints them. */
function inNumber(block: Uint8Array, at: number): boolean {
  return block[at - 1] === POINT && /^(IN[FD]|[QS]NA)/.test(String.fromCharCode(...block.subarray(at + 1, at + 4)));
}
