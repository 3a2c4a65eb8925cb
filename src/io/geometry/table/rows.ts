import { grouped } from '../../../core/errors.js';
import { type ByteReader, endsEarly } from '../../bytes/byte-reader.js';
import { BLOCK_BYTES, LIMITS } from '../../bytes/limits.js';
import { decodeLine, endOfLine, quoted } from '../../text/characters.js';
import { TextScanner } from '../../text/text-scanner.js';
import { isBlank, isComment, splitCells } from './cells.js';
import { countIn, type Head } from './head.js';
import type { Column, Layout } from './layout.js';
import { AXES } from './names.js';
import { isNumeric, parseCell } from './numbers.js';
import { PlainRows } from './plain-rows.js';
import { seemsCut } from './signs.js';
import { isSummary } from './summary.js';

const UNCLOSED = 'a quote is opened and never closed';

/** Parses the rows of a table. A line gives a point or an error, unless it is blank, a comment, a count or the header. */
export class TableRows {
  private readonly reader: ByteReader;
  private readonly text: TextScanner;
  private readonly head: Head;
  private readonly layout: Layout;
  private readonly plain: PlainRows;
  /** A row may stop before the last columns if nothing is wanted from them. */
  private readonly leastCells: number;
  private table = new Float64Array(0);
  private done = 0;
  /** The columns in which a word has given NaN. */
  private readonly worded = new Set<string>();
  /** The sum of the counts so far, in a file that has them. */
  private promised: number;
  /** The start of a row whose quoted cell goes on in the next line. */
  private open: { text: string; line: number } | undefined;

  constructor(reader: ByteReader, head: Head, layout: Layout) {
    this.reader = reader;
    this.text = new TextScanner(reader, head.firstLine);
    this.head = head;
    this.layout = layout;
    this.plain = new PlainRows(layout, head.delimiter);
    this.leastCells = layout.columns.findLastIndex(({ holds }) => holds !== 'nothing wanted') + 1;
    this.promised = head.count ?? Infinity;
  }

  /** The next rows, with a number for each column, valid until the next call. Undefined at the end of the file. */
  async next(): Promise<Float64Array | undefined> {
    const { text, plain } = this;
    if (plain.at >= plain.bytes.length) {
      if (!(await text.load())) return this.end();
      plain.load(text.takeBlock());
    }
    const width = this.layout.columns.length;
    // A cell takes a byte at least.
    const room = Math.ceil(Math.min(plain.bytes.length, BLOCK_BYTES / 4) / width);
    if (room * width > this.table.length) this.table = new Float64Array(room * width);
    let rows = 0;
    while (rows < room && plain.at < plain.bytes.length) {
      const most = this.open ? 0 : Math.min(room - rows, this.promised - this.done);
      let found = plain.parse(this.table, rows, most);
      text.line += found;
      if (found === 0) found = this.parseLine(rows * width);
      rows += found;
      this.done += found;
    }
    return this.table.subarray(0, rows * width);
  }

  private end(): undefined {
    const { text, open, promised, done } = this;
    if (open) throw this.reader.lineError(UNCLOSED, open.line);
    if (done < promised && promised < Infinity) throw text.error(endsEarly(promised, done, 'points'));
    return undefined;
  }

  /** Parses any one line. Returns 1 if it gave a row. */
  private parseLine(to: number): number {
    const { plain, text } = this;
    const end = endOfLine(plain.bytes, plain.at);
    const line = end === plain.at ? '' : decodeLine(plain.bytes.subarray(plain.at, end));
    plain.passBreak(end);
    const cells = this.open || !this.isAside(line) ? this.cellsOf(line) : undefined;
    if (cells) this.store(cells, to);
    if (
      cells &&
      end === plain.bytes.length &&
      seemsCut(cells, text.line, this.head.sample, this.layout.columns.length)
    ) {
      throw text.error('the file seems to be cut within its last row; if that row is whole, end it with a line break');
    }
    text.line++;
    return cells ? 1 : 0;
  }

  /** Whether a line is no row. Files that were joined repeat their header, and PTS has a count before each scan. */
  private isAside(line: string): boolean {
    const { head, promised, done } = this;
    if (line === '' || isBlank(line) || isComment(line) || line === head.header?.text) return true;
    const count = promised < Infinity ? countIn(line) : undefined;
    if (count === undefined) return false;
    if (done < promised)
      throw this.text.error(`${grouped(promised)} points are promised up to here, but ${grouped(done)} came`);
    this.promised += count;
    return true;
  }

  private cellsOf(line: string): string[] | undefined {
    const { open } = this;
    const text = open ? `${open.text} ${line}` : line;
    const cells = open && !line.includes('"') ? undefined : splitCells(text, this.head.delimiter);
    this.open = cells ? undefined : { text, line: open?.line ?? this.text.line };
    if (!open) return cells;
    // A stray quote would otherwise swallow every row up to the next one.
    const inQuotes = splitCells(line.split('"', 1)[0], this.head.delimiter) ?? [];
    if (inQuotes.filter(isNumeric).length >= 3) throw this.reader.lineError(UNCLOSED, open.line);
    if (text.length <= LIMITS.quotedCharacters) return cells;
    const problem = `a quote is not closed within the limit of ${grouped(LIMITS.quotedCharacters)} characters`;
    throw this.reader.lineError(problem, open.line, 'limit-exceeded');
  }

  private store(cells: string[], to: number): void {
    const { text, head } = this;
    const { columns, widthFrom } = this.layout;
    if (this.done === this.promised) {
      throw text.error(`the file goes on after the ${grouped(this.promised)} points that its count promises`);
    }
    const filled = cells.findLastIndex((cell) => cell !== '') + 1;
    // Between blanks, a description at the end of a row falls into several cells.
    const endsInWords = head.delimiter === ' ' && this.leastCells < columns.length;
    const isLong = filled > columns.length && !endsInWords;
    if (isLong || cells.length < this.leastCells) {
      const found = isLong ? filled : cells.length;
      const hint =
        isLong && head.delimiter === ','
          ? '; a number with a comma in it needs quotes, or semicolons between cells'
          : '';
      const row = `the row ${quoted(cells.slice(0, 40).join(head.delimiter.replace('\t', ' ')))}`;
      throw text.error(
        `${row} has ${grouped(found)} ${found === 1 ? 'cell' : 'cells'}, and ${widthFrom} has ${grouped(columns.length)} columns${hint}`,
        'invalid-file',
        widthFrom === 'the columns option' ? 'columns' : undefined,
      );
    }
    const summary = this.plain.seeksSummary ? cells.find(isSummary) : undefined;
    if (summary) {
      this.plain.seeksSummary = false;
      const problem = `the row ${quoted(summary)} is read as a point, though it seems to sum up the others`;
      this.reader.warn(`${problem}; start such rows with "# " to leave them out`, text.line);
    }
    columns.forEach((column, i) => {
      if (column.holds !== 'nothing wanted') this.table[to + i] = this.valueIn(column, cells[i]);
    });
  }

  private valueIn({ name, holds }: Column, cell: string): number {
    const { notation } = this.layout;
    const value = parseCell(cell, notation);
    if (value !== undefined) return value;
    const where = `${quoted(cell)} in column ${quoted(name)}`;
    if (isNumeric(cell)) {
      const mark = notation.mark === '.' ? 'point' : 'comma';
      throw this.text.error(
        `${where} does not suit a decimal ${mark}; write all numbers one way, or set the decimalMark option`,
        'invalid-file',
        'decimalMark',
      );
    }
    if (holds === 'mixed') {
      if (!this.worded.has(name) && !isSummary(cell)) {
        this.worded.add(name);
        this.reader.warn(
          `${where} is not a number; its row is read as a point, and such cells give NaN`,
          this.text.line,
        );
      }
      return Number.NaN;
    }
    const hint = AXES.includes(name) ? '' : "; to leave a column out, call it '' in the columns option";
    throw this.text.error(`${where} is not a number${hint}`, 'invalid-file', hint ? 'columns' : undefined);
  }
}
