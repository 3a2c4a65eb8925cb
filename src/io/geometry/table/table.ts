import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { FLOAT64 } from '../../bytes/scalars.js';
import { linesOf } from '../../text/characters.js';
import { isText } from '../../text/encoding.js';
import type { ReadOptions } from '../../types.js';
import type { Chunk, Format } from '../chunk.js';
import { type Assemble, assemblerOf, cutColumns, type NamedField } from '../shared/fields.js';
import { likenessOf, readHead, WORDS } from './head.js';
import { layoutOf } from './layout.js';
import { headerNames } from './names.js';
import { TableRows } from './rows.js';

/** A point a line, however the columns are parted and named. */
export const table: Format = {
  label: 'XYZ, CSV, ASC, TXT, PTS',
  names: ['xyz', 'csv', 'asc', 'txt', 'pts'],
  up: 'z',
  takes: ['columns', 'decimalMark'],
  matches,
  read,
};

/** Only the start must be text: damage further on is better reported by its line. */
const TEXT_BYTES = 256;

function matches(start: Uint8Array, { bareName }: ByteReader): boolean {
  if (!isText(start.subarray(0, TEXT_BYTES))) return false;
  if (/\.(xyz\w*|csv|tsv|asc|txt|pts)$/i.test(bareName)) return true;
  for (const { text, number } of linesOf(start, true)) {
    if (number > LIMITS.titleLines) break;
    if (likenessOf(text) !== WORDS || headerNames(text)) return true;
  }
  return false;
}

async function* read(reader: ByteReader, options: ReadOptions = {}): AsyncGenerator<Chunk, void> {
  const head = await readHead(reader, options.columns?.length);
  const layout = layoutOf(reader, head, options);
  const width = layout.columns.length;
  // Text declares no type, and a spreadsheet drops the zeros that would show its precision, so nothing is narrowed.
  const fields = layout.columns.flatMap(({ name, holds }, index) =>
    holds === 'nothing wanted' ? [] : { name, type: FLOAT64, index },
  );
  const assemble = assemblerOf(fields) as Assemble<NamedField & { index: number }>;
  const rows = new TableRows(reader, head, layout);
  let values: Float64Array | undefined = (await rows.next()) ?? new Float64Array(0);
  for (; values; values = await rows.next()) {
    const filled = values;
    yield assemble((group, type) => cutColumns(filled, width, group, type));
  }
}
