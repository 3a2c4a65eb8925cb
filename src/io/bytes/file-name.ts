import { describe } from '../../core/check.js';
import { invalid } from '../../core/errors.js';
import type { FileSource } from '../types.js';

/** What messages call a file: the name given, else a `File`'s own. */
export function nameOf(source: FileSource, given: string | undefined): string {
  if (given !== undefined && typeof given !== 'string') {
    throw invalid(`options.name is ${describe(given)}; expected a string`, 'name');
  }
  const own = (source as Partial<File> | null)?.name;
  return given || (typeof own === 'string' && own) || 'input';
}
