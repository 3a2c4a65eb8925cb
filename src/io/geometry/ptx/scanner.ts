import { POINT } from '../../text/characters.js';
import { KeywordScanner } from '../../text/keyword-scanner.js';

const COMMA = 44;
const END_OF_FILE = 26;

/** Reads the lines of a PTX file. Only blanks part its values, so commas are decimal in a file that starts with no point. */
export class PtxScanner extends KeywordScanner {
  private hasPoints = false;

  override async load(): Promise<boolean> {
    if (this.unread > 0) return true;
    if (!(await super.load())) return false;
    this.hasPoints ||= this.bytes.includes(POINT);
    if (!this.hasPoints) this.bytes = Uint8Array.from(this.bytes).map((byte) => (byte === COMMA ? POINT : byte));
    return true;
  }

  /** Moves to the next line that holds anything, in whichever block. False at the end of the file. */
  async findLine(): Promise<boolean> {
    while (await this.load()) {
      while (this.nextLine()) {
        if (this.bytes[this.at] > END_OF_FILE || !this.atPadding()) return true;
        this.skipFields();
      }
    }
    return false;
  }

  /** Reads a line's numbers into `values`, and returns how many it has. One more than fit stands for any more. */
  numbers(values: Float64Array): number {
    let count = 0;
    while (count < values.length && this.hasField()) values[count++] = this.number();
    return this.hasField() ? count + 1 : count;
  }
}
