import { grouped } from '../../../core/errors.js';
import { type ByteReader, endsEarly } from '../../bytes/byte-reader.js';
import { FLOAT32, FLOAT64, INT32, isWithin, UINT32 } from '../../bytes/scalars.js';
import { quoted } from '../../text/characters.js';
import { TextScanner } from '../../text/text-scanner.js';
import type { Chunk } from '../chunk.js';
import type { Assemble } from '../shared/fields.js';
import { TextColumns, type TextField } from '../shared/text-columns.js';
import type { PcdHeader, Value } from './header.js';

/** One point a line. */
export async function* readAscii(
  reader: ByteReader,
  { count, values, lines }: PcdHeader,
  assemble: Assemble<Value>,
): AsyncGenerator<Chunk, void> {
  const text = new TextScanner(reader, lines + 1);
  const columns = new TextColumns(text, values.map(textField));
  let done = 0;
  do {
    if (done < count && !(await text.load())) throw text.error(endsEarly(count, done, 'points'));
    done += columns.parse(count - done);
    yield assemble(columns.gather);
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

function textField({ name, type, packedAs, isPadding }: Value): TextField {
  // Any number will do as padding.
  return {
    name,
    type: isPadding ? FLOAT64 : type,
    read: packedAs && ((text) => packedColor(text, packedAs === FLOAT32)),
  };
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
