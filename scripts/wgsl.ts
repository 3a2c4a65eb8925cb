// WGSL files import in WESL's syntax. WESL's own linker would have to run once for each of some hundred variants at
// build time, or ship 25 KB gzipped to run in the app. So each file becomes a JavaScript module that imports the
// others, and `src/webgpu/link.ts` joins them. A test has WESL check that every name in a file is imported.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { normalizePath, type Plugin } from 'vite';

const FOLDER = normalizePath(fileURLToPath(new URL('../wgsl/', import.meta.url)));
const IMPORT = /^import ([\w:]+)::\{([\w,\s]+)\};\n/gm;

/** Line comments and indentation go, as no minifier removes them from a string. WGSL has no string literals. */
function compact(text: string): string {
  const lines = text.split('\n').map((line) => line.split('//')[0].trim());
  return `${lines.filter(Boolean).join('\n')}\n`;
}

/** Top-level declarations by name. One ends where a line ends in `;` or `}` outside all braces. */
function declarationsOf(code: string): Record<string, string> {
  const declarations: Record<string, string> = {};
  let text = '';
  for (const line of code.split('\n')) {
    text += text ? `\n${line}` : line;
    if (!/[;}]$/.test(line) || text.split('{').length !== text.split('}').length) continue;
    const name = /\b(?:fn|struct|const|alias|var<\w+>) (\w+)/.exec(text)?.[1];
    if (!name) throw new Error(`expected a declaration, or import package::folder::file::{a, b}; in: ${text}`);
    declarations[name] = text;
    text = '';
  }
  return declarations;
}

/** Packages other than `package` are the host's to supply. */
function moduleOf(file: string): string {
  const text = compact(readFileSync(file, 'utf8'));
  const paths = Array.from(text.matchAll(IMPORT), ([, path]) => path.split('::')).filter(
    ([from]) => from === 'package',
  );
  const declarations = JSON.stringify(declarationsOf(text.replace(IMPORT, '')));
  return [
    ...paths.map(([, ...path], i) => `import m${i} from ${JSON.stringify(`${FOLDER}${path.join('/')}.wgsl`)};`),
    `export default { declarations: ${declarations}, imports: [${paths.map((_, i) => `m${i}`).join(', ')}] };`,
  ].join('\n');
}

/** Loads a file of `wgsl/` as a `WgslModule`, and `import text from './any.wgsl?raw'` as its text. */
export function wgsl(): Plugin {
  return {
    name: 'wgsl',
    enforce: 'pre',
    load(id) {
      const [, file, raw] = /^(.*\.wgsl)(\?raw)?$/.exec(id) ?? [];
      if (!file) return undefined;
      this.addWatchFile(file);
      return raw ? `export default ${JSON.stringify(compact(readFileSync(file, 'utf8')))};` : moduleOf(file);
    },
  };
}
