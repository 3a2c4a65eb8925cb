import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Manifest {
  name: string;
  exports: Record<string, string | Target>;
  bin: Record<string, string>;
  dependencies: Record<string, string>;
  peerDependencies: Record<string, string>;
}

interface Target {
  types: string;
  default: string;
}

export interface EntryPoint extends Target {
  /** What an app imports, such as `clipspace/io`. */
  specifier: string;
}

export function readManifest(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}

/** The modules in `exports`, with paths from the package's folder. */
export function entryPoints({ name, exports }: Manifest): EntryPoint[] {
  return Object.entries(exports).flatMap(([path, target]) =>
    typeof target === 'string' ? [] : [{ ...target, specifier: name + path.slice(1) }],
  );
}

/** Tells the imports that a build leaves for Node or an app's bundler to resolve. */
export function isExternal({ dependencies, peerDependencies }: Manifest): (id: string) => boolean {
  const packages = Object.keys({ ...dependencies, ...peerDependencies });
  return (id) => id.startsWith('node:') || packages.some((name) => `${id}/`.startsWith(`${name}/`));
}
