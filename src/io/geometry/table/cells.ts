import { isNumeric, NOT_AVAILABLE } from './numbers.js';

/** In order of preference. A space stands for any run of blanks. */
export const DELIMITERS = [';', '\t', '|', ',', ' '];

/** Four times the width of a spreadsheet. Splitting stops here, whatever the length of a line. */
const MOST_CELLS = 2 ** 16;

/** Cells that start with `#`: a spreadsheet's errors, its sign that a number is too wide for its column, and colours. */
const HASH_CELLS = [
  `${NOT_AVAILABLE}(?![A-Z])`,
  String.raw`#[\p{Lu}¡¿/0]{3,12}[!?]`,
  String.raw`#{3,}[,;\t]["#\d-]`,
  String.raw`#[\dA-Fa-f]{6}\b`,
];
const COMMENT_MARK = `(?:(?!${HASH_CELLS.join('|')})#|//)`;
const COMMENT_LINE = new RegExp(String.raw`^\s*(?:${COMMENT_MARK}|%|${'`'}{3})`, 'u');
const COMMENT_AFTER_NUMBER = new RegExp(String.raw`\d\s+${COMMENT_MARK}[^"]*$`, 'u');

export function isComment(line: string): boolean {
  return COMMENT_LINE.test(line);
}

/** Whether a line has nothing but separators, empty quotes, a rule of dashes, or the end mark of DOS. */
export function isBlank(line: string): boolean {
  return !/[^\s,;|"\cZ]/.test(line) || (line.includes('---') && !/[^\s|:+-]/.test(line));
}

/** The trimmed, unquoted cells of a line. Undefined if a quote is still open at its end. */
export function splitCells(text: string, delimiter: string): string[] | undefined {
  const comment =
    text.includes('#') || text.includes('//') ? text.slice(0, MOST_CELLS).search(COMMENT_AFTER_NUMBER) : -1;
  const line = comment < 0 ? text : text.slice(0, comment + 1);
  const onBlanks = delimiter === ' ';
  const ends = (char: string): boolean => char === delimiter || (onBlanks && isPadding(char));
  const cells: string[] = [];
  for (let at = 0; at <= line.length && cells.length < MOST_CELLS; at++) {
    while (isPadding(line[at]) && (onBlanks || line[at] !== delimiter)) at++;
    if (onBlanks && at === line.length) break;
    let cell = '';
    while (line[at] === '"') {
      const close = line.indexOf('"', at + 1);
      if (close < 0) return undefined;
      // A doubled quote stands for one.
      cell += line.slice(at + 1, line[close + 1] === '"' ? close + 1 : close);
      at = close + 1;
    }
    const start = at;
    while (at < line.length && !ends(line[at])) at++;
    cells.push((cell + line.slice(start, at)).trim());
  }
  return cells;
}

/** Blanks, and the no-break space that text from a web page has in their place. */
function isPadding(char: string): boolean {
  return char === ' ' || char === '\t' || char === '\u00a0';
}

/** The cells of a line up to the last that holds something. */
export function filledCells(line: string, delimiter: string): string[] {
  const cells = splitCells(line, delimiter) ?? splitCells(`${line}"`, delimiter) ?? [];
  return cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);
}

/** The delimiter that makes the most numbers of these lines. */
export function delimiterOf(lines: string[]): string {
  const scores = DELIMITERS.map((delimiter) => {
    const cells = lines.flatMap((line) => filledCells(line, delimiter));
    // A blank within a cell may group thousands, but not if blanks could as well be what parts the numbers.
    const isClear = (cell: string): boolean => (delimiter !== ',' && delimiter !== ' ') || !cell.includes(' ');
    const isUsed = delimiter === ' ' || lines.some((line) => line.includes(delimiter));
    return isUsed ? cells.filter((cell) => isNumeric(cell) && isClear(cell)).length : -1;
  });
  const best = Math.max(...scores);
  // Between semicolons or tabs, blanks are part of the cells, as in "1 234,5" or "oak 12 m".
  const firm = [0, 1].find((i) => scores[i] >= 3 * lines.length && (i === 0 || best === scores[i]));
  return DELIMITERS[firm ?? scores.indexOf(best)];
}
