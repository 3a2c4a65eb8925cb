import { notFiniteOf } from '../../text/text-scanner.js';

export type DecimalMark = '.' | ',';

/** How a table writes its numbers. */
export interface Notation {
  mark: DecimalMark;
  /** Whether the other mark is known to group thousands, so that 1,234 or 1.234 can be read. */
  groups: boolean;
}

/** Longer than any float64 written out in full. */
const LONGEST_NUMBER = 1100;

function patternOf(mark: string, group: string): RegExp {
  const whole = String.raw`(?:[1-9]\d{0,2}(?:[${group} '’]\d{3})+|\d+)`;
  return new RegExp(String.raw`^[+-]?(?:${whole}(?:[${mark}]\d+|\.)?|[${mark}]\d+)(?:e[+-]?\d+)?$`, 'i');
}

const PATTERNS = { '.': patternOf('.', ','), ',': patternOf(',', '.') };

/** Brings typographic minus signs, spaces and digits, and Fortran's exponent, to the usual ones. */
function plain(cell: string): string {
  if (cell.length > LONGEST_NUMBER) return '';
  if (!/[^\d.,+e-]/.test(cell)) return cell;
  return cell
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replace(/(\d)d(?=[+-]\d)/i, '$1e');
}

/** A spreadsheet's #N/A, in the languages that do not end it with ! or ?. */
export const NOT_AVAILABLE = '#(?:N/[ABDV]|NV|I/T|SAKNAS|PUUTTUU|Н/Д)';
const MISSING = new RegExp(`^(|n/?a|#na|<na>|${NOT_AVAILABLE}|null|none|[-?])$`, 'i');

/** Whether a cell says that there is no value. */
export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** The decimal marks under which a cell is a number. */
function marksOf(cell: string): DecimalMark[] {
  const text = plain(cell);
  return (['.', ','] as const).filter((mark) => PATTERNS[mark].test(text));
}

export function isNumeric(cell: string): boolean {
  return marksOf(cell).length > 0 || notFiniteOf(cell) !== undefined;
}

/** Whether a cell is like 1,234, where `sign` may be the decimal mark or group thousands. */
function isAmbiguous(cell: string, sign: DecimalMark): boolean {
  return /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/.exec(plain(cell))?.[1] === sign;
}

function otherMark(mark: DecimalMark): DecimalMark {
  return mark === '.' ? ',' : '.';
}

/** The value of a cell: NaN if it is missing, and undefined if it is not a number in this notation. */
export function parseCell(cell: string, { mark, groups }: Notation): number | undefined {
  const text = plain(cell);
  if (!PATTERNS[mark].test(text)) return isMissing(cell) ? Number.NaN : notFiniteOf(cell);
  if (!groups && isAmbiguous(text, otherMark(mark))) return undefined;
  return Number(mark === '.' ? text.replace(/[, '’]/g, '') : text.replace(/[. '’]/g, '').replace(',', '.'));
}

/**
 * The notation that some cells show, or else the cell that leaves it open. `1.234` alone is taken as a fraction, and
 * so is `1,234` where `commaIsUsual`.
 */
export function notationOf(cells: string[], commaIsUsual: boolean): Notation | string {
  const telling = cells.filter((cell) => /[.,]/.test(cell) && marksOf(cell).length === 1);
  if (telling.length > 0) {
    const [mark] = marksOf(telling[0]);
    return { mark, groups: telling.some((cell) => cell.includes(otherMark(mark)) && marksOf(cell)[0] === mark) };
  }
  const withComma = cells.find((cell) => isAmbiguous(cell, ','));
  if (withComma === undefined) return { mark: '.', groups: false };
  return commaIsUsual && !cells.some((cell) => isAmbiguous(cell, '.')) ? { mark: ',', groups: false } : withComma;
}
