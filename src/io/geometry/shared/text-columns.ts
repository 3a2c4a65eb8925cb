import { FLOAT32, FLOAT64, isWithin } from '../../bytes/scalars.js';
import { quoted } from '../../text/characters.js';
import type { TextScanner } from '../../text/text-scanner.js';
import { cutColumns, type Gather, type NamedField } from './fields.js';

/** A value on each line. */
export interface TextField extends NamedField {
  /** Reads it, where it is not simply a number. */
  read: ((text: TextScanner) => number) | undefined;
}

/**
 * Parses lines whose types a header has declared. Each must be a line of its own: otherwise one missing number would
 * silently shift all that follow.
 */
export class TextColumns {
  private readonly text: TextScanner;
  private readonly fields: TextField[];
  /** For each field, 1 from the first float32 whose text held more than that type can. */
  private readonly wide: Uint8Array;
  private table = new Float64Array(0);
  private lines = 0;

  constructor(text: TextScanner, fields: TextField[]) {
    this.text = text;
    this.fields = fields;
    this.wide = new Uint8Array(fields.length);
  }

  /** Reads up to `most` lines from the loaded block, and returns how many. */
  parse(most: number): number {
    const { text, fields, wide } = this;
    const width = fields.length;
    // A number and its separator take two bytes at least.
    const room = Math.min(most * width, Math.ceil(text.unread / 2));
    if (room > this.table.length) this.table = new Float64Array(room);
    const { table } = this;
    let lines = 0;
    for (; lines < most && text.nextLine(); lines++) {
      for (let i = 0; i < width; i++) {
        const { name, type, read } = fields[i];
        const value = read ? read(text) : text.number();
        table[lines * width + i] = value;
        if (type === FLOAT32) {
          if (wide[i] === 0 && !text.fitsFloat32(value)) wide[i] = 1;
        } else if (type.range && !isWithin(value, type.range)) {
          throw text.error(`${quoted(name)} is ${value}; expected an integer from ${type.range.join(' to ')}`);
        }
      }
      text.endLine();
    }
    this.lines = lines;
    return lines;
  }

  /** Reads fields, by their place on the line, from the lines of the last `parse`. */
  readonly gather: Gather<{ index: number }> = (fields, type) => {
    const { table, lines, wide } = this;
    const isWide = fields.some(({ index }) => wide[index]);
    return cutColumns(table.subarray(0, lines * wide.length), wide.length, fields, isWide ? FLOAT64 : type);
  };
}
