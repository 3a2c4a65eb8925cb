import { typeOf } from '../../core/check.js';
import { grouped } from '../../core/errors.js';
import type { Column } from '../../core/output.js';

/** What `compareToReference` found. */
export interface Comparison {
  /** Whether there are no failures. */
  ok: boolean;
  /** How many of the input's elements were checked, visible or not. */
  checked: number;
  /** The greatest distance on screen between a visible vertex and its float64 position; 0 for an image. */
  worstPixels: number;
  /** How many elements the result puts on the other side of a plane that is within the error bound of them. */
  borderline: number;
  /** How many faults the error bound does not explain. */
  failures: number;
  /** The first ten failures, in words. */
  messages: string[];
}

const MOST_MESSAGES = 10;

export function emptyComparison(): Comparison {
  return { ok: true, checked: 0, worstPixels: 0, borderline: 0, failures: 0, messages: [] };
}

export function fail(report: Comparison, message: string): void {
  report.ok = false;
  if (++report.failures <= MOST_MESSAGES) report.messages.push(message);
}

/** Fails each array of a result that is not of its column's type, or not exactly `rows` long. */
export function compareShape(report: Comparison, result: object, columns: readonly Column[], rows: number): void {
  for (const { name, type, width } of columns) {
    const array = (result as Record<string, ArrayLike<number>>)[name];
    if (typeOf(array) !== type.name) fail(report, `${name} is not a ${type.name}`);
    else if (array.length !== rows * width) {
      fail(report, `${name} has ${grouped(array.length)} numbers; expected ${grouped(rows * width)}`);
    }
  }
}
