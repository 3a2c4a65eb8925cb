// The columns of a table that has no header, told from the values of its first rows.

/** Fewer rows show nothing by their spread. */
const ROWS_TO_COMPARE = 16;

/**
 * Names columns of numbers: x, y and z, then a normal and a colour where three in a row look like one, and intensity
 * if the fourth is neither. Others get `undefined`. In PTS, intensity always comes before colour.
 */
export function guessNames(rows: number[][], width: number, isPts: boolean): (string | undefined)[] {
  const names: (string | undefined)[] = Array.from({ length: width }, (_, column) => ['x', 'y', 'z'][column]);
  const triplesAt = (start: number): number[][] =>
    rows.map((row) => row.slice(start, start + 3)).filter((triple) => triple.every(Number.isFinite));
  const startsOf = (test: (triples: number[][]) => boolean): number[] =>
    [3, 4, 6, 7].filter((start) => {
      const isFree = start + 3 <= width && names.slice(start, start + 3).every((name) => !name);
      return isFree && triplesAt(start).length > 0 && test(triplesAt(start));
    });

  const [normal] = isPts && width === 7 ? [] : startsOf(areNormals);
  if (normal) names.splice(normal, 3, 'nx', 'ny', 'nz');

  const colors = startsOf(areColors);
  let [color] = colors;
  if (colors.includes(3) && colors.includes(4)) {
    const endsInAlpha = rows.every((row) => row[6] === 255);
    const isGreyer = rows.length >= ROWS_TO_COMPARE && 2 * spreadOf(triplesAt(3)) < spreadOf(triplesAt(4));
    color = !isPts && (endsInAlpha || isGreyer) ? 3 : 4;
  }
  if (color) names.splice(color, 3, 'red', 'green', 'blue');
  if (width > 3) names[3] ??= 'intensity';
  return names;
}

function areNormals(triples: number[][]): boolean {
  const lengths = triples.map((triple) => Math.hypot(...triple)).filter((length) => length > 0);
  return lengths.length > 0 && lengths.every((length) => Math.abs(length - 1) < 0.01);
}

/** Fractions, bytes, or 16 bits in all three channels. */
function areColors(triples: number[][]): boolean {
  const values = triples.flat();
  if (values.every((value) => value >= 0 && value <= 1)) return true;
  if (!values.every((value) => Number.isInteger(value) && value >= 0 && value <= 65535)) return false;
  const wide = [0, 1, 2].filter((channel) => triples.some((triple) => triple[channel] > 255));
  return wide.length === 0 || wide.length === 3;
}

/** The channels of real colours lie close together, as other columns do not. */
function spreadOf(triples: number[][]): number {
  return triples.reduce((sum, triple) => sum + Math.max(...triple) - Math.min(...triple), 0);
}
