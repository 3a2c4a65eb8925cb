import { grouped } from '../../core/errors.js';
import { type ByteReader, endsEarly } from '../byte-reader.js';
import type { Chunk } from '../chunk.js';
import { type Assemble, cutColumns } from '../fields.js';
import { FLOAT32, FLOAT64, INT32, UINT32 } from '../scalars.js';
import { quoted } from '../text.js';
import { TextScanner } from '../text-scanner.js';
import type { PcdHeader, Value } from './header.js';

/** One point a line. */
export async function* readAscii(
  reader: ByteReader,
  { count, values, lines }: PcdHeader,
  assemble: Assemble<Value>,
): AsyncGenerator<Chunk, void> {
  const text = new TextScanner(reader, lines + 1);
  const width = values.length;
  /** For each value, 1 from the first float whose text held more than float32 can. */
  const wide = new Uint8Array(width);
  let table = new Float64Array(0);
  let done = 0;
  do {
    if (done < count && !(await text.load())) throw text.error(endsEarly(count, done, 'points'));
    // A number and its separator take two bytes at least.
    const room = Math.min((count - done) * width, Math.ceil(text.unread / 2));
    if (room > table.length) table = new Float64Array(room);
    const rows = parseRows(text, values, count - done, table, wide);
    const filled = table.subarray(0, rows * width);
    done += rows;
    yield assemble((fields, type) =>
      cutColumns(filled, width, fields, fields.some((v) => wide[v.index]) ? FLOAT64 : type),
    );
  } while (done < count);
  while (await text.load()) {
    while (text.nextLine()) {
      const word = text.word();
      if (/^[\p{C}]+$/u.test(word)) continue;
      throw text.error(
        `the file goes on with ${quoted(word)} after the ${grouped(count)} points that the header promises`,
      );
    }
  }
}

/** Reads up to `most` rows from the loaded block into `table`, and returns how many. */
function parseRows(text: TextScanner, values: Value[], most: number, table: Float64Array, wide: Uint8Array): number {
  let rows = 0;
  for (let at = 0; rows < most && text.nextLine(); rows++) {
    for (let i = 0; i < values.length; i++) {
      const { name, type, packedAs, isPadding } = values[i];
      const value = packedAs ? packedColor(text, packedAs === FLOAT32) : text.number();
      table[at++] = value;
      if (type === FLOAT32) {
        if (wide[i] === 0 && !text.fitsFloat32(value)) wide[i] = 1;
      } else if (type.range && !isPadding && !isWithin(value, type.range)) {
        throw text.error(`${quoted(name)} is ${value}; expected an integer from ${type.range.join(' to ')}`);
      }
    }
    text.endLine();
  }
  return rows;
}

function isWithin(value: number, range: readonly [number, number] | undefined): boolean {
  return !!range && Number.isInteger(value) && value >= range[0] && value <= range[1];
}

let scratch: DataView | undefined;

/** The 32 bits of a colour, printed as the float that they spell or, whatever the header says, as an integer. */
function packedColor(text: TextScanner, declaredFloat: boolean): number {
  const isFloat = declaredFloat && !text.atDigits();
  const value = text.number();
  if (!isFloat) return isWithin(value, INT32.range) ? value >>> 0 : value;
  // Opaque colours with much red spell NaN, and printing that lost them.
  if (Number.isNaN(value)) return 0;
  scratch ??= new DataView(new ArrayBuffer(UINT32.size));
  scratch.setFloat32(0, value);
  return scratch.getUint32(0);
}
