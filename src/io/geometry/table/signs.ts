// What the first rows of a table show of how it was written, where taking them at face value would misread it.
import { isMissing, isNumeric } from './numbers.js';

/** One of the first rows of a table. */
export interface SampleRow {
  text: string;
  /** Up to the last that holds something. */
  cells: string[];
  line: number;
}

/** Fewer rows do not show how many cells a row should have. */
const ROWS_TO_SHOW_WIDTH = 8;

/** Whether a cell is a number that is written with a decimal mark. */
export function isFraction(cell = ''): boolean {
  return /[.,]\d/.test(cell) && isNumeric(cell);
}

/** Whether cells are 0, 1, 2 and so on, perhaps after an empty one: what pandas calls columns that have no names. */
export function areColumnNumbers(cells: string[]): boolean {
  const numbers = cells[0] === '' ? cells.slice(1) : cells;
  return numbers.length >= 3 && numbers.every((cell, i) => cell === String(i));
}

/** Whether the first row is such a header, and unlike the rows below it. */
export function startsWithColumnNumbers([first, ...rest]: SampleRow[]): boolean {
  if (rest.length === 0 || !areColumnNumbers(first.cells)) return false;
  if (first.cells[0] === '') return rest.every(({ cells }) => cells[0] !== '');
  return rest.every(({ cells }) => cells.slice(0, 3).every((cell) => isFraction(cell) || isMissing(cell)));
}

/** Whether rows start as R's write.table starts them: with their number in quotes, while other numbers are bare. */
export function hasRowNames(sample: SampleRow[]): boolean {
  return sample.length > 0 && sample.every(({ text }) => /^"\d+"/.test(text)) && sample.some(hasBareNumber);
}

function hasBareNumber({ text }: SampleRow): boolean {
  return /\d/.test(text.replace(/"[^"]*"/g, ''));
}

/**
 * Whether a column holds a surveyor's point numbers: whole, mostly different, and followed by three measurements.
 * They need not be in order, and may have gaps. A single row shows it only by a code at its end.
 */
export function isNumbering(sample: SampleRow[], column: number): boolean {
  const ids = sample.map(({ cells }) => cells[column] ?? '');
  if (!ids.every((id) => /^\d+$/.test(id) || !isNumeric(id)) || 2 * new Set(ids).size <= ids.length) return false;
  if (sample.length === 1 && isNumeric(sample[0].cells[column + 4] ?? '0')) return false;
  return [1, 2, 3].every((next) => sample.some(({ cells }) => isFraction(cells[column + next])));
}

/** Whether every row starts like 500,000.25 with no quotes, so that a comma between cells may be within a number. */
export function hasBareThousands(sample: SampleRow[]): boolean {
  return sample.every(({ text }) => /^\s*-?[1-9]\d{0,2}(,\d{3})+\.\d+,.*,/.test(text));
}

/** Whether a last line, which has no line break, holds fewer values than every sampled row above it. */
export function seemsCut(cells: string[], line: number, sample: SampleRow[], width: number): boolean {
  // A dash may be all that is left of a negative number.
  const filled = (row: string[]): number => row.findLastIndex((cell) => cell !== '' && cell !== '-') + 1;
  const above = sample.filter((row) => row.line < line);
  const found = filled(cells);
  return found < width && above.length >= ROWS_TO_SHOW_WIDTH && above.every((row) => filled(row.cells) > found);
}
