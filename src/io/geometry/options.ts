import { describe } from '../../core/check.js';
import { invalid } from '../../core/errors.js';
import type { ReadOptions } from '../types.js';
import { formatNames } from './detect.js';

/** A checked copy, which the caller can no longer change. */
export function checkOptions(options: ReadOptions): ReadOptions {
  if (typeof options !== 'object') throw invalid('options must be an object, such as { name }');
  const { name, format, columns, attributes, decimalMark, threads, signal, onProgress, onWarning } = options;
  const demand = (field: keyof ReadOptions, holds: boolean, expected: string): void => {
    const value = options[field];
    if (value !== undefined && !holds)
      throw invalid(`options.${field} is ${describe(value)}; expected ${expected}`, field);
  };
  for (const field of ['columns', 'attributes'] as const) {
    const names = options[field];
    demand(field, Array.isArray(names) && [...names].every((each) => typeof each === 'string'), 'an array of names');
  }
  demand('threads', Number.isInteger(threads) && Number(threads) >= 1, 'a whole number, 1 or more');
  demand('signal', typeof signal?.addEventListener === 'function', 'an AbortSignal');
  demand('resolve', typeof options.resolve === 'function', 'a function');
  demand('onProgress', typeof onProgress === 'function', 'a function');
  demand('onWarning', typeof onWarning === 'function', 'a function');
  const choose = (field: keyof ReadOptions, choices: readonly unknown[]): void =>
    demand(field, choices.includes(options[field]), `one of ${choices.map(describe).join(', ')}`);
  choose('format', formatNames());
  choose('decimalMark', ['.', ',']);
  return {
    name,
    format,
    columns: columns?.slice(),
    attributes: attributes?.slice(),
    decimalMark,
    threads,
    resolve: options.resolve?.bind(options),
    signal,
    onProgress: onProgress?.bind(options),
    onWarning: onWarning?.bind(options),
  };
}
