import { type ClipspaceError, type ErrorCode, grouped } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { type Scalar, scalarOf, UINT32 } from '../../bytes/scalars.js';
import { quoted } from '../../text/characters.js';
import { headerLines } from '../../text/header-lines.js';
import type { Field } from '../shared/columns.js';

/** One value of a point: a field with a COUNT of 3 gives three. Its offset is in a binary record. */
export interface Value extends Field {
  name: string;
  /** Among the values of a line of text. */
  index: number;
  /** Where the whole field starts in a binary record, and its size there. */
  field: { offset: number; size: number };
  isPadding: boolean;
  /** Set on colour packed into 32 bits, to the type that the header gives it. `type` is then unsigned. */
  packedAs?: Scalar;
}

export interface PcdHeader {
  encoding: (typeof ENCODINGS)[number];
  count: number;
  values: Value[];
  stride: number;
  fieldsLine: number;
  lines: number;
}

type Entries = Map<string, { words: string[]; line: number }>;
type Fail = (keyword: string, problem: string, code?: ErrorCode) => ClipspaceError;

const ENCODINGS = ['ascii', 'binary', 'binary_compressed'] as const;
const KEYWORDS = ['VERSION', 'FIELDS', 'SIZE', 'TYPE', 'COUNT', 'WIDTH', 'HEIGHT', 'VIEWPOINT', 'POINTS', 'DATA'];

/** Reads and checks the header, and leaves the reader at the first byte of data. */
export async function readHeader(reader: ByteReader): Promise<PcdHeader> {
  const { entries, lines } = await readEntries(reader);
  const lineOf = (keyword: string): number => entries.get(keyword)?.line ?? lines;
  const fail: Fail = (keyword, problem, code) => reader.lineError(problem, lineOf(keyword), code);
  const data = entries.get('DATA')?.words.join(' ') ?? '';
  const encoding = ENCODINGS.find((known) => known === data.toLowerCase());
  if (!encoding) throw fail('DATA', `DATA is ${quoted(data)}; expected one of ${ENCODINGS.join(', ')}`);
  const values = valuesOf(entries, fail);
  // A translation, then a quaternion that starts with w.
  if (entries.get('VIEWPOINT')?.words.some((word, i) => i !== 3 && Number(word) !== 0)) {
    reader.warn('VIEWPOINT gives the sensor a pose, which is not applied to the points', lineOf('VIEWPOINT'));
  }
  const stride = values.reduce((sum, { type }) => sum + type.size, 0);
  return { encoding, count: countOf(entries, fail), values, stride, fieldsLine: lineOf('FIELDS'), lines };
}

async function readEntries(reader: ByteReader): Promise<{ entries: Entries; lines: number }> {
  const entries: Entries = new Map();
  let line = 0;
  for (const { text, number } of await headerLines(reader, /^\s*data(\s|#|$)/i, 'the DATA line')) {
    line = number;
    const [first, ...words] = text.split('#', 1)[0].trim().split(/\s+/);
    if (first === '') continue;
    // The first versions call the fields columns.
    const keyword = first.toUpperCase().replace(/^COLUMNS$/, 'FIELDS');
    if (!KEYWORDS.includes(keyword)) throw reader.lineError(`${quoted(first)} is not a PCD keyword`, line);
    if (entries.has(keyword)) throw reader.lineError(`there is a second ${keyword} line`, line);
    entries.set(keyword, { words, line });
  }
  return { entries, lines: line };
}

function valuesOf(entries: Entries, fail: Fail): Value[] {
  const names = entries.get('FIELDS')?.words;
  if (!names) throw fail('FIELDS', 'the header has no FIELDS line');
  const [sizes, kinds, counts] = Object.entries({ SIZE: '4', TYPE: 'F', COUNT: '1' }).map(([keyword, usual]) => {
    const words = entries.get(keyword)?.words ?? names.map(() => usual);
    if (words.length === names.length) return words;
    throw fail(keyword, `${keyword} has ${grouped(words.length)} entries, and FIELDS has ${grouped(names.length)}`);
  });

  const values: Value[] = [];
  let offset = 0;
  names.forEach((name, i) => {
    const declared = kinds[i].length === 1 ? scalarOf(kinds[i].toLowerCase() + sizes[i]) : undefined;
    if (!declared) {
      throw fail(
        'TYPE',
        `${quoted(name)} has TYPE ${quoted(kinds[i])} and SIZE ${quoted(sizes[i])}, which is no PCD type`,
      );
    }
    const count = wholeNumber(counts[i], 'COUNT', fail);
    if (values.length + count > LIMITS.fields) {
      throw fail('FIELDS', `a point has more than the limit of ${grouped(LIMITS.fields)} values`, 'limit-exceeded');
    }
    const field = { offset, size: count * declared.size };
    const isPacked = /^rgba?$/i.test(name) && count === 1 && declared.size === 4 && !values.some((v) => v.packedAs);
    for (let k = 0; k < count; k++, offset += declared.size) {
      values.push({
        name: count === 1 ? name : `${name}_${k}`,
        type: isPacked ? UINT32 : declared,
        offset,
        index: values.length,
        field,
        isPadding: name === '_',
        packedAs: isPacked ? declared : undefined,
      });
    }
  });
  return values;
}

function countOf(entries: Entries, fail: Fail): number {
  const [points, width, height = 1] = ['POINTS', 'WIDTH', 'HEIGHT'].map((keyword) => {
    const words = entries.get(keyword)?.words;
    return words && wholeNumber(words.join(' '), keyword, fail);
  });
  const count = points ?? (width === undefined ? undefined : width * height);
  if (count === undefined) throw fail('POINTS', 'the header has no POINTS line');
  if (!(count <= LIMITS.vertices)) {
    throw fail(
      'POINTS',
      `the header promises more than the limit of ${grouped(LIMITS.vertices)} points`,
      'limit-exceeded',
    );
  }
  if (width !== undefined && width * height !== count) {
    throw fail('POINTS', `POINTS is ${grouped(count)}, but WIDTH × HEIGHT is ${grouped(width * height)}`);
  }
  return count;
}

function wholeNumber(word: string, keyword: string, fail: Fail): number {
  if (/^\d+$/.test(word)) return Number(word);
  throw fail(keyword, `${keyword} is ${quoted(word)}; expected a whole number`);
}
