import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Plugin } from 'vite';
import { GRID_HOLE, LensModel, VIEW_WORDS, WORD } from '../src/core/layout.js';
import { OUTPUT_TRIANGLES, TILE } from '../src/wasm/sizes.js';

const QUERY = '?assemblyscript';

/** What the module shares with the host, given to the compiler as global constants. */
function constants(): string[] {
  const offsets = Object.entries(WORD).map(([name, word]) => [`AT_${name.toUpperCase()}`, 4 * word]);
  const others = {
    VIEW_BYTES: 4 * VIEW_WORDS,
    TILE,
    OUTPUT_TRIANGLES,
    GRID_HOLE: GRID_HOLE >>> 0,
    FISHEYE: LensModel.fisheye,
  };
  return [...offsets, ...Object.entries(others)].flatMap(([name, value]) => ['--use', `${name}=${value}`]);
}

/** Compiles `import base64 from './entry.ts?assemblyscript'`, so that no binary is kept in git or fetched. */
export function assemblyScript(): Plugin {
  return {
    name: 'assemblyscript',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith(QUERY)) return undefined;
      const entry = id.slice(0, -QUERY.length);
      const baseDir = dirname(entry);
      for (const file of readdirSync(baseDir)) this.addWatchFile(join(baseDir, file));
      const { main } = await import('assemblyscript/asc');
      let binary: Uint8Array | string = '';
      const flags = [
        '-O3',
        '--enable',
        'simd',
        '--runtime',
        'minimal',
        '--noAssert',
        '--disableWarning',
        '201',
        '--use',
        'abort=',
      ];
      const { error, stderr } = await main([entry, '--baseDir', baseDir, '-o', 'out.wasm', ...flags, ...constants()], {
        // TypeScript has no decorators on functions, so the sources keep them in comments, for the linter's sake.
        readFile(name, folder) {
          const path = resolve(folder, name);
          return existsSync(path) ? readFileSync(path, 'utf8').replaceAll('/* @inline */', '@inline') : null;
        },
        writeFile(_name, contents) {
          binary = contents;
        },
      });
      if (error) throw new Error(`${error.message}\n${stderr.toString()}`);
      return `export default '${Buffer.from(binary).toString('base64')}';`;
    },
  };
}
