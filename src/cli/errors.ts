import { getSystemErrorMap } from 'node:util';
import { messageOf } from '../core/errors.js';

/** The command line is wrong, whatever the files hold. */
export class UsageError extends Error {}

/** The library's messages name its options. Here they are flags. */
const AS_FLAGS: [RegExp, string][] = [
  [/the columns option|options\.columns/g, '--columns'],
  [/the decimalMark option/, '--decimal-mark'],
  [/the format option/, '--format'],
  [/; choose one of "/, '; set --camera-name to one of "'],
  [/give a width and a height$/, 'give --size or --image'],
  [/use a scale of (\S+), or a far plane$/, 'use --depth-scale $1, or --far'],
  [/; colour by one of/, '; set --color-by to one of'],
  [/^eye is/, '--eye is'],
  [/pixels in view\.viewport/, 'pixels in the picture'],
  [/^(near|far) cannot be set/, '--$1 cannot be set'],
];

export function explain(error: unknown): string {
  const errno = (error as NodeJS.ErrnoException | undefined)?.errno;
  const message = getSystemErrorMap().get(errno ?? 0)?.[1] ?? messageOf(error);
  return AS_FLAGS.reduce((text, [option, flag]) => text.replace(option, flag), message);
}

/** Runs an operation on a file, and names the file if it fails. */
export function onFile<T>(verb: 'read' | 'write', path: string, operation: () => T): T {
  try {
    return operation();
  } catch (cause) {
    throw new Error(`cannot ${verb} ${path}: ${explain(cause)}`, { cause });
  }
}
