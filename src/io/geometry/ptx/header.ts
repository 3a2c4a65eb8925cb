import { grouped } from '../../../core/errors.js';
import { LIMITS } from '../../bytes/limits.js';
import type { PtxScanner } from './scanner.js';

export interface ScanHeader {
  /** Columns times rows: every direction of the grid has a line, with or without a return. */
  count: number;
  /** Column-major, which is the order of the file's numbers. */
  pose: number[];
}

/**
 * Reads the ten lines before a scan's points. The scanner's position and axes are not a second transform: the matrix
 * alone places the points, and differs from them where the export had a user's coordinate system.
 */
export async function readHeader(text: PtxScanner, scan: number): Promise<ScanHeader> {
  const line = async (width: number, what: string, holds: (values: number[]) => boolean): Promise<number[]> => {
    const expected = `expected ${what} in the header of scan ${grouped(scan)}`;
    if (!(await text.findLine())) throw text.error(`the file ends; ${expected}`);
    const values = new Float64Array(width);
    const found = text.numbers(values);
    if (found !== width) {
      const hint = scan > 0 && width === 1 ? '. The scan before may have more points than its header says' : '';
      throw text.error(`the line has too ${found < width ? 'few' : 'many'} numbers; ${expected}${hint}`);
    }
    if (!values.every(Number.isFinite) || !holds([...values])) {
      throw text.error(`the line is ${values.join(' ')}; ${expected}`);
    }
    return [...values];
  };
  const isCount = ([value]: number[]): boolean => Number.isInteger(value) && value >= 0;
  const [columns] = await line(1, 'the number of columns', isCount);
  const [rows] = await line(1, 'the number of rows', isCount);
  if (columns * rows > LIMITS.vertices) {
    const grid = `${grouped(columns)} × ${grouped(rows)}`;
    throw text.error(`a scan of ${grid} is over the limit of ${grouped(LIMITS.vertices)} points`, 'limit-exceeded');
  }
  for (const what of ['position', 'x axis', 'y axis', 'z axis']) await line(3, `the scanner's ${what}`, () => true);
  const pose: number[] = [];
  for (const axis of 'xyz') {
    const what = `the matrix's ${axis} axis, as three numbers that are not all 0 and then 0,`;
    pose.push(...(await line(4, what, ([x, y, z, w]) => Math.abs(w) < 1e-9 && Math.hypot(x, y, z) > 0)));
  }
  const what = "the matrix's translation, as three numbers and then 1,";
  pose.push(...(await line(4, what, (values) => Math.abs(values[3] - 1) < 1e-6)));
  return { count: columns * rows, pose };
}
