import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'vite';
import { KERNEL_CONSTANTS, WORD } from '../src/core/layout.js';
import { compilerConstants } from '../src/wasm/layout.js';

const QUERY = /^(.*)\?(relaxed&)?assemblyscript$/;
/** The host makes the memory, since it must know whether threads will share it. */
const MEMORY = '--importMemory --zeroFilledMemory --maximumMemory 65536'.split(' ');
/** The package has a budget of bytes, and shrinking this little does not show in the benchmark. */
const OPTIMIZE = '--optimizeLevel 3 --shrinkLevel 1 --converge';
const FLAGS = `${OPTIMIZE} --enable simd --runtime minimal --noAssert --disableWarning 201 --use abort=`.split(' ');
const PACKAGES = fileURLToPath(new URL('../node_modules', import.meta.url));

/** What the module shares with the host, given to the compiler as global constants. */
function constants(): string[] {
  const offsets = Object.entries(WORD).map(([name, word]) => [`AT_${name.toUpperCase()}`, 4 * word]);
  const others = { ...compilerConstants(), ...KERNEL_CONSTANTS };
  return [...offsets, ...Object.entries(others)].flatMap(([name, value]) => [
    '--use',
    `${name}=${Number(value) >>> 0}`,
  ]);
}

async function compile(entry: string, flags: string[]): Promise<Uint8Array | string> {
  const { main } = await import('assemblyscript/asc');
  let binary: Uint8Array | string = '';
  const { error, stderr } = await main([entry, '--baseDir', dirname(entry), '-o', 'out.wasm', ...flags], {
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
  return binary;
}

/**
 * Compiles `import hex from './entry.ts?assemblyscript'`, so that no binary is kept in git or fetched.
 * `?relaxed&assemblyscript` builds it with relaxed SIMD.
 * That takes seconds, so the result is cached by its sources, flags and compiler.
 */
export function assemblyScript(): Plugin {
  return {
    name: 'assemblyscript',
    enforce: 'pre',
    async load(id) {
      const [, entry, relaxed] = QUERY.exec(id) ?? [];
      if (!entry) return undefined;
      const flags = [...FLAGS, ...MEMORY, ...(relaxed ? ['--enable', 'relaxed-simd'] : []), ...constants()];
      const sources = readdirSync(dirname(entry)).map((name) => join(dirname(entry), name));
      for (const file of sources) this.addWatchFile(file);
      const hash = createHash('sha256').update(flags.join(' '));
      for (const file of [...sources, join(PACKAGES, 'assemblyscript/package.json')]) hash.update(readFileSync(file));
      const cached = join(PACKAGES, '.cache/clipspace', `${hash.digest('hex')}.wasm`);
      if (!existsSync(cached)) {
        mkdirSync(dirname(cached), { recursive: true });
        // Another process may be reading it.
        writeFileSync(`${cached}.${process.pid}`, await compile(entry, flags));
        renameSync(`${cached}.${process.pid}`, cached);
      }
      return `export default '${readFileSync(cached, 'hex')}';`;
    },
  };
}
