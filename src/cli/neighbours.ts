import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import type { ReadOptions } from '../io/index.js';

/** Of two real paths. */
export function isInside(folder: string, target: string): boolean {
  const way = relative(folder, target);
  return !isAbsolute(way) && way.split(sep)[0] !== '..';
}

/** Opens what the file `name` refers to, once each, and only inside its folder, wherever links lead. */
export function neighboursOf(name: string, open: (path: string) => Blob): ReadOptions['resolve'] {
  const opened = new Map<string, Blob>();
  return ({ path }) => {
    if (path === undefined) return undefined;
    if (name === '-') throw new Error('standard input has no folder; name the file instead');
    const folder = realpathSync.native(dirname(name));
    if (!existsSync(join(folder, path))) return undefined;
    const target = realpathSync.native(join(folder, path));
    if (!isInside(folder, target)) throw new Error("a link leads out of the file's folder");
    if (!statSync(target).isFile()) throw new Error('it is not a regular file');
    const blob = opened.get(target) ?? open(target);
    opened.set(target, blob);
    return blob;
  };
}
