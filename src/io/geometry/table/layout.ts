import { type ClipspaceError, grouped } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { quoted } from '../../text/characters.js';
import type { ReadOptions } from '../../types.js';
import { IN_DEGREES, listed } from '../shared/warnings.js';
import { isComment } from './cells.js';
import { guessNames } from './guess.js';
import type { Head } from './head.js';
import {
  AXES,
  areDegrees,
  axisColumns,
  checkedNames,
  countAxes,
  givenNames,
  headerNames,
  isLabel,
  namesIn,
} from './names.js';
import { isMissing, isNumeric, type Notation, notationOf, parseCell } from './numbers.js';
import { areColumnNumbers, hasBareThousands, hasRowNames, isNumbering, type SampleRow } from './signs.js';

export interface Column {
  name: string;
  /** `'mixed'` is a column of numbers in which words are expected too, and become NaN. */
  holds: 'numbers' | 'mixed' | 'nothing wanted';
}

export interface Layout {
  columns: Column[];
  notation: Notation;
  /** What gave the number of columns, for messages. */
  widthFrom: string;
}

type Content = 'numbers' | 'words' | 'empty';

const NAME_THEM = 'name the columns in a header line or the columns option, such as x, y, z';
const STANDARD = [...AXES, 'red', 'green', 'blue', 'intensity'];

/** Settles what each column is and how numbers are written, or says what leaves that open. */
export function layoutOf(reader: ByteReader, head: Head, options: ReadOptions): Layout {
  const { sample, firstLine } = head;
  const rowWidth = Math.max(0, ...sample.map(({ cells }) => cells.length));
  const given = options.columns ?? namesFromHead(reader, head, sample[0]?.cells.length ?? 0);
  const width =
    given?.length ?? Math.max(3, head.delimiter === ' ' ? (sample[0]?.cells.length ?? 0) : usualWidth(sample));
  if (Math.max(width, rowWidth) > LIMITS.fields) {
    const problem = `there are more than the limit of ${grouped(LIMITS.fields)} columns`;
    throw reader.lineError(problem, firstLine, 'limit-exceeded');
  }
  const contents = Array.from({ length: width }, (_, column) => contentOf(sample, column));
  const isWanted = (column: number): boolean => contents[column] === 'numbers' && options.columns?.[column] !== '';
  const notation = options.decimalMark
    ? { mark: options.decimalMark, groups: true }
    : notationIn(reader, head, isWanted);
  const named = options.columns ? givenNames(options.columns) : given && headerColumns(reader, head, given);
  const names = named ?? guessed(reader, head, contents, notation);
  if (given && areDegrees(given)) reader.warn(IN_DEGREES);

  const columns = names.map((name, column): Column => {
    const content = contents[column];
    if (STANDARD.includes(name)) return { name, holds: 'numbers' };
    const isLeftOut = content === 'words' || (name === '' && (content === 'empty' || !!options.columns));
    if (isLeftOut) return { name, holds: 'nothing wanted' };
    const isMixed = content === 'empty' || (name !== '' && isLabel(name));
    return { name: name || `column_${column + 1}`, holds: isMixed ? 'mixed' : 'numbers' };
  });
  const ofWords = columns.flatMap(({ name, holds }, i) => {
    const isUnasked = holds === 'nothing wanted' && contents[i] === 'words' && options.columns?.[i] !== '';
    return isUnasked ? (name ? quoted(name) : String(i + 1)) : [];
  });
  if (ofWords.length > 0) reader.warn(`columns of words are not read: ${listed(ofWords)}`);
  return { columns, notation, widthFrom: options.columns ? 'the columns option' : given ? 'the header' : 'the table' };
}

function needsColumns(reader: ByteReader, problem: string, line: number): ClipspaceError {
  return reader.lineError(problem, line, 'invalid-file', 'columns');
}

/** A row may end in empty cells, so the widest counts; but a single wider row among many is a damaged one. */
function usualWidth(sample: SampleRow[]): number {
  const widths = sample.map(({ cells }) => cells.length);
  return Math.max(widths[0] ?? 0, widths.sort((a, b) => b - a)[1] ?? 0);
}

function contentOf(sample: SampleRow[], column: number): Content {
  const cells = sample.map((row) => row.cells[column] ?? '').filter((cell) => !isMissing(cell));
  if (cells.length === 0) return 'empty';
  return 2 * cells.filter(isNumeric).length >= cells.length ? 'numbers' : 'words';
}

function notationIn(reader: ByteReader, { sample, delimiter }: Head, isWanted: (column: number) => boolean): Notation {
  const cells = sample.flatMap((row) => row.cells.filter((_, column) => isWanted(column)));
  const notation = notationOf(cells, delimiter === ';' || delimiter === ' ');
  if (typeof notation !== 'string') return notation;
  const problem = `the comma in ${quoted(notation)} may be a decimal mark or group thousands`;
  const line = sample.find((row) => row.cells.includes(notation))?.line ?? 1;
  throw reader.lineError(`${problem}; set the decimalMark option to ',' or '.'`, line, 'invalid-file', 'decimalMark');
}

/** The names that the file gives its columns, if it does. */
function namesFromHead(
  reader: ByteReader,
  { header, title, delimiter, sample }: Head,
  width: number,
): string[] | undefined {
  if (header) {
    const names = headerNames(header.text, delimiter) ?? [];
    // R leaves the column of row names out of the header.
    const lacksOne = Math.max(...sample.map(({ cells }) => cells.length)) === names.length + 1;
    if (lacksOne && hasRowNames(sample)) return ['', ...names];
    const startsWithAxes = countAxes(names.slice(0, 3)) === 3;
    // A remark such as "x y z in metres" names the axes too, but is no header.
    const mayBeRemark = isComment(header.text) || namesIn(header.text, delimiter).length === 1;
    if (!mayBeRemark || width === 0 || names.length === width) return names;
    // Rows of "# id x y z code" may differ from it in width, by a code that is empty or has several words.
    if (width > 3 && isLabel(names[0]) && countAxes(names.slice(1, 4)) === 3) return names;
    if (!startsWithAxes || axisColumns(names).every(([column], axis) => column === axis)) return undefined;
    return Array.from({ length: width }, (_, column) => (column < 3 ? names[column] : ''));
  }
  if (!title) return undefined;
  const names = namesIn(title.text, delimiter);
  if (areColumnNumbers(names)) {
    const problem = `${quoted(title.text)} seems to number the columns, not to be a point`;
    const remedy = 'replace it with the columns option, such as x, y, z, or put a header above it if it is a point';
    throw needsColumns(reader, `${problem}; ${remedy}`, title.number);
  }
  const axes = countAxes(names);
  if (axes >= 2 && names.length <= width + 1) return names;
  if (names.length !== width || names.some(isNumeric) || (width === 3 && axes === 0)) return undefined;
  const problem = `${quoted(title.text)} does not say which columns are x, y and z`;
  throw needsColumns(reader, `${problem}; ${NAME_THEM}, or start the line with # if it is a title`, title.number);
}

function headerColumns(reader: ByteReader, { header, title }: Head, names: readonly string[]): string[] {
  const line = header ?? title;
  return checkedNames(names, (problem) =>
    needsColumns(reader, `the header ${quoted(line?.text ?? '')} ${problem}; ${NAME_THEM}`, line?.number ?? 1),
  );
}

function guessed(reader: ByteReader, head: Head, contents: Content[], notation: Notation): string[] {
  const { sample, count, firstLine } = head;
  // A table may start in the second column of a sheet.
  const firstFilled = contents.findIndex((content) => content !== 'empty');
  const first = firstFilled > 0 && firstFilled + 3 <= contents.length ? firstFilled : 0;
  const rows = sample.map(({ cells }) =>
    contents.slice(first).map((_, i) => parseCell(cells[first + i] ?? '', notation) ?? Number.NaN),
  );
  const width = contents.length - first;
  const isPts = count !== undefined || /\.pts$/i.test(reader.bareName);
  if (head.delimiter === ',' && sample.length > 0 && hasBareThousands(sample)) {
    const problem = `the commas in ${quoted(sample[0].text)} may group thousands as well as part the cells`;
    throw needsColumns(reader, `${problem}; put such numbers in quotes, or else ${NAME_THEM}`, firstLine);
  }
  const isNumbered = hasRowNames(sample) || (count === undefined && isNumbering(sample, first));
  if (width > 3 && (contents[first] === 'words' || isNumbered)) {
    const problem = 'the first column seems to name the points, and nothing says in which order the coordinates follow';
    throw needsColumns(reader, `${problem}; ${NAME_THEM}`, firstLine);
  }
  const names = guessNames(rows, width, isPts);
  return contents.map(
    (content, column) => (column < first + 3 || content === 'numbers' ? names[column - first] : '') ?? '',
  );
}
