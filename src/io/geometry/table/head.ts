import { grouped } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { type Line, linesOf, quoted } from '../../text/characters.js';
import { delimiterOf, filledCells, isBlank, isComment, splitCells } from './cells.js';
import { headerNames } from './names.js';
import { isMissing, isNumeric } from './numbers.js';
import { isFraction, type SampleRow, startsWithColumnNumbers } from './signs.js';

/** What stands above a table's rows, and the first of them. */
export interface Head {
  delimiter: string;
  /** The line that names the axes; it may be a comment. */
  header?: Line;
  /** Without a header, the last line of words above the rows. */
  title?: Line;
  /** The number of points, as PTS gives it. */
  count?: number;
  sample: SampleRow[];
  firstLine: number;
}

/** How many rows settle the columns and the notation, and how many the delimiter. */
const SAMPLE_ROWS = 1000;
const DELIMITER_ROWS = 50;

/** How much a line is like a row. */
export const WORDS = 0;
const SOME_NUMBERS = 1;
const ALL_NUMBERS = 2;

export function likenessOf(text: string): number {
  if (!/[\d０-９]|n\/?a|inf|null/i.test(text) || isComment(text) || countIn(text) !== undefined) return WORDS;
  const delimiter = delimiterOf([text]);
  const cells = filledCells(text, delimiter).filter((cell) => cell !== '');
  const numbers = cells.filter(isNumeric).length;
  if (numbers >= 3 && numbers === cells.length) return ALL_NUMBERS;
  // A damaged row must not pass for a title, so little is needed.
  const startsAsRow = isNumeric(cells[0] ?? '') || (isFraction(cells[1]) && isFraction(cells[2]));
  if (numbers >= 3 && (delimiter !== ' ' || startsAsRow)) return SOME_NUMBERS;
  const values = cells.filter((cell) => isNumeric(cell) || isMissing(cell) || /^[+-]?\d+[.,]\d+[^\d.]|^#/.test(cell));
  return 2 * values.length > cells.length ? SOME_NUMBERS : WORDS;
}

/** Reads all that comes before the first row, and leaves the reader there. `width` is that of the columns option. */
export async function readHead(reader: ByteReader, width?: number): Promise<Head> {
  const more = await reader.fill(LIMITS.headerBytes + 1);
  const bytes = reader.bytes.subarray(0, LIMITS.headerBytes);
  const { lines, header, firstLikeRow } = scan(reader, linesOf(bytes, !more));
  const declared = /^"?sep=(.)"?[\s,;]*$/i.exec(lines[0]?.text ?? '')?.[1];

  // Below a header that is not a comment, nothing is a title.
  const isFirm = header !== undefined && !isComment(header.text);
  const content = lines.slice(declared ? 1 : 0).filter(({ text }) => !isComment(text));
  const below = isFirm ? content.filter(({ number }) => number > header.number) : content;
  const found = below.findIndex((line, i) => (isFirm ? !isSubheading(line.text, i) : line === firstLikeRow));
  const above = found < 0 ? below : below.slice(0, found);
  const rows = below.slice(above.length);
  const countLine = above.findLast(({ text }) => countIn(text) !== undefined);

  if (rows.length === 0 && more) {
    const problem = `there is no whole row of numbers within the limit of ${grouped(LIMITS.headerBytes)} bytes`;
    throw reader.lineError(problem, (lines.at(-1)?.number ?? 0) + 1, 'limit-exceeded');
  }
  if (rows.length === 0 && !header && (!countLine || above.length > 1)) {
    const start = content.length > 0 ? `; the text starts with ${quoted(content[0].text)}` : '';
    throw reader.lineError(`there is no row of x, y and z${start}`, content[0]?.number ?? 1);
  }

  const hidden =
    rows.length === 0 && lines.find(({ text, number }) => number > (header?.number ?? 0) && isHiddenRow(text));
  if (hidden)
    throw reader.lineError(
      'every row starts with #, which makes it a comment; put such cells in quotes',
      hidden.number,
    );

  const delimiter =
    declared ??
    tabsAroundGroups(reader, rows, width ?? (header && headerNames(header.text, '\t')?.length)) ??
    delimiterFor(rows, header);
  const sample = sampleOf(rows, delimiter, header);
  if (!header && !countLine && startsWithColumnNumbers(sample)) {
    sample.shift();
    above.push(...rows.splice(0, 1));
  }
  reader.advance(rows[0]?.start ?? bytes.length);
  return {
    delimiter,
    header,
    title: header ? undefined : above.findLast((line) => line !== countLine),
    count: countLine && countIn(countLine.text),
    sample,
    firstLine: rows[0]?.number ?? (lines.at(-1)?.number ?? 0) + 1,
  };
}

function isHiddenRow(text: string): boolean {
  return /^#\S/.test(text) && likenessOf(text.slice(1)) !== WORDS;
}

/** The number on a line that holds nothing else. */
export function countIn(text: string): number | undefined {
  const digits = /^\s*"?(\d{1,15})"?[\s,;]*$/.exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** The lines that are not blank, to the end of the sample. Lines with some numbers are titles if a header follows. */
function scan(reader: ByteReader, source: Iterable<Line>): { lines: Line[]; header?: Line; firstLikeRow?: Line } {
  const lines: Line[] = [];
  let header: Line | undefined;
  let firstLikeRow: Line | undefined;
  let settled = false;
  let sampled = 0;
  for (const line of source) {
    if (isBlank(line.text)) continue;
    lines.push(line);
    if (!settled) {
      const likeness = likenessOf(line.text);
      if (likeness !== WORDS) firstLikeRow ??= line;
      const isFirm = header !== undefined && !isComment(header.text);
      // A comment can neither replace a real header, nor turn the rows above it into titles.
      const mayBeHeader = likeness === WORDS && !(isComment(line.text) && (isFirm || firstLikeRow));
      if (mayBeHeader && headerNames(line.text)) [header, firstLikeRow, sampled] = [line, undefined, 0];
      settled = likeness === ALL_NUMBERS || (likeness === SOME_NUMBERS && isFirm);
    }
    if (!firstLikeRow && lines.length > LIMITS.titleLines) {
      const problem = `there is no row of numbers within the limit of ${grouped(LIMITS.titleLines)} lines of text`;
      throw reader.lineError(problem, line.number, 'limit-exceeded');
    }
    if (firstLikeRow && !isComment(line.text) && ++sampled === SAMPLE_ROWS) break;
  }
  return { lines, header, firstLikeRow };
}

/** Between a header and its rows may stand a count and a row of units. */
function isSubheading(text: string, index: number): boolean {
  if (index > 1) return false;
  if (/^\s*\d{1,15}\s*$/.test(text)) return true;
  const cells = text.split(/[\s,;|"]+/);
  if (index > 0 || cells.some((cell) => /^[+-]?\.?\d|^#\w/.test(cell) || isNumeric(cell))) return false;
  // Here a dash is a column with no unit.
  return cells.some((cell) => cell === '-' || !isMissing(cell));
}

/**
 * A tab, if the blanks between tabs only group thousands, as in `1 207,5`. They might as well part numbers: the number
 * of names decides, then rows that blanks would leave uneven. Failing that, it warns, and goes by a decimal mark.
 */
function tabsAroundGroups(reader: ByteReader, rows: Line[], names?: number): string | undefined {
  const first = rows.slice(0, DELIMITER_ROWS);
  const byTabs = first.map(({ text }) => filledCells(text, '\t'));
  const spaced = byTabs.flat().filter((cell) => /[ \u00a0]/.test(cell) && cell.split(/\s+/).every(isNumeric));
  if (spaced.length === 0 || !spaced.every(isNumeric) || byTabs.some(({ length }) => length < 3)) return undefined;
  const widths = new Set(first.map(({ text }) => filledCells(text, ' ').length));
  if (names !== undefined)
    return widths.size === 1 && widths.has(names) && byTabs[0].length !== names ? undefined : '\t';
  if (widths.size > 1) return '\t';
  const isGrouped = spaced.some(isFraction);
  const taken = `${quoted(spaced[0])} is taken as ${isGrouped ? 'one number' : 'several numbers'}`;
  reader.warn(`${taken}; to settle whether blanks group thousands, name the columns`, first[0].number);
  return isGrouped ? '\t' : undefined;
}

function delimiterFor(rows: Line[], header?: Line): string {
  const texts = rows.slice(0, DELIMITER_ROWS).map(({ text }) => text);
  const delimiter = delimiterOf(texts);
  if (delimiter !== '\t') return delimiter;
  // Two tabs in a row are an empty cell, unless they only line up the columns.
  const widthsBy = (each: string): Set<number> => new Set(texts.map((text) => filledCells(text, each).length));
  const [width, ...others] = widthsBy(' ');
  const named = header && headerNames(header.text, '\t')?.filter((name) => name !== '').length;
  const linesUp = texts.some((text) => /\t\t|^\t/.test(text)) && others.length === 0;
  return linesUp && (named ? named === width : widthsBy('\t').size > 1) ? ' ' : '\t';
}

function sampleOf(rows: Line[], delimiter: string, header?: Line): SampleRow[] {
  const sample: SampleRow[] = [];
  for (let i = 0; i < rows.length; i++) {
    let { text, number: line } = rows[i];
    // A quoted cell may hold line breaks.
    while (!splitCells(text, delimiter) && i + 1 < rows.length) text += ` ${rows[++i].text}`;
    const isAside = sample.length > 0 && (countIn(text) !== undefined || text === header?.text);
    if (!isAside) sample.push({ text, cells: filledCells(text, delimiter), line });
  }
  return sample;
}
