// The labels of rows that a spreadsheet or pandas adds to sum up the others.
import { LOWER_CASE_BIT } from '../../text/characters.js';

const WORDS = [
  ...['total', 'totals', 'totale', 'totaal', 'subtotal', 'grand total', 'sum', 'suma', 'summe', 'somme', 'gesamt'],
  ...['average', 'avg', 'mean', 'median', 'mittelwert', 'moyenne', 'min', 'minimum', 'max', 'maximum'],
  ...['count', 'std', 'stdev'],
];
const LABEL = new RegExp(`^(${WORDS.join('|')}) ?[:.]?$`, 'i');

function keyOf(a: number, b: number, c: number): number {
  return ((a | LOWER_CASE_BIT) << 16) | ((b | LOWER_CASE_BIT) << 8) | (c | LOWER_CASE_BIT);
}

const STARTS = new Set(WORDS.map((word) => keyOf(word.charCodeAt(0), word.charCodeAt(1), word.charCodeAt(2))));
const LONGEST_CELL = 32;

export function isSummary(cell: string): boolean {
  return LABEL.test(cell);
}

/** The same for a cell's bytes, nearly always without making a string. */
export function isSummaryAt(bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start < 3 || end - start > LONGEST_CELL) return false;
  if (!STARTS.has(keyOf(bytes[start], bytes[start + 1], bytes[start + 2]))) return false;
  return isSummary(String.fromCharCode(...bytes.subarray(start, end)).trim());
}
