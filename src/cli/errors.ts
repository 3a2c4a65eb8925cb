import { getSystemErrorMap } from 'node:util';
import { messageOf } from '../core/errors.js';
import { ClipspaceError } from '../index.js';

/** The command line is wrong, whatever the files hold. */
export class UsageError extends Error {}

/** The output is written, but some of what was asked for could not go into it. */
export class Incomplete extends Error {}

/** The flag for each field of the library that the command sets. */
const FLAGS = new Map([
  ['format', '--format'],
  ['columns', '--columns'],
  ['decimalMark', '--decimal-mark'],
  ['camera', '--camera-name'],
  ['photo', '--camera-name'],
  ['rectified', '--rectified'],
  ['width', '--size or --image'],
  ['height', '--size or --image'],
  ['view', '--read-all'],
  ['view.viewport', '--size'],
  ['eye', '--eye'],
  ['pixelSize', '--pixel-size'],
  ['near', '--near'],
  ['far', '--far'],
  ['colorRange', '--color-range'],
  ['occluder.mesh', '--occluder'],
  ['scale', '--depth-scale'],
  ['step', '--las-step'],
]);

/** The message, and the flag that is at fault or would mend it. */
export function explain(error: unknown): string {
  const errno = (error as NodeJS.ErrnoException | undefined)?.errno;
  const message = getSystemErrorMap().get(errno ?? 0)?.[1] ?? messageOf(error);
  const field = error instanceof ClipspaceError ? error.field : undefined;
  const flag = field && FLAGS.get(field.replace(/^options\./, ''));
  return flag ? `${message} (see ${flag})` : message;
}

/** Runs an operation on a file, and names the file if it fails. */
export function onFile<T>(verb: 'read' | 'write', path: string, operation: () => T): T {
  try {
    return operation();
  } catch (cause) {
    throw new Error(`cannot ${verb} ${path}: ${explain(cause)}`, { cause });
  }
}
