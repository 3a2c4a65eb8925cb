import { describe, typeOf } from '../../core/check.js';
import { invalid } from '../../core/errors.js';
import type { FileSource } from '../types.js';

/** What messages call a file: the name given, else a `File`'s own, or the end of a URL's path: its query may be secret. */
export function nameOf(source: FileSource | URL, given: string | undefined): string {
  if (given !== undefined && typeof given !== 'string') {
    throw invalid(`options.name is ${describe(given)}; expected a string`, 'name');
  }
  const own =
    typeOf(source) === 'URL' ? (source as URL).pathname.split('/').at(-1) : (source as Partial<File> | null)?.name;
  return given || (typeof own === 'string' && own) || 'input';
}
