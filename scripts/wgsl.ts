import { readFileSync } from 'node:fs';
import type { Plugin } from 'vite';

const QUERY = '?raw';

/**
 * Loads `import text from './kernel.wgsl?raw'` without its line comments and indentation, which no minifier removes
 * from a string. WGSL has no string literals in which either could matter. Every line keeps its number.
 */
export function compactWgsl(): Plugin {
  return {
    name: 'compact-wgsl',
    enforce: 'pre',
    load(id) {
      if (!id.endsWith(`.wgsl${QUERY}`)) return undefined;
      const file = id.slice(0, -QUERY.length);
      this.addWatchFile(file);
      const lines = readFileSync(file, 'utf8').split('\n');
      return `export default ${JSON.stringify(lines.map((line) => line.split('//')[0].trim()).join('\n'))};`;
    },
  };
}
