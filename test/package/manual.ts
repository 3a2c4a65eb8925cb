// Takes the README and the docs apart.
import { readdirSync, readFileSync } from 'node:fs';

export const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith('.md'),
);

const FENCE = /^ *```(\w*).*\n([\s\S]*?)^ *```$/gm;
const STATED = /console\.log\((.*\);?) +\/\/ (.*)$/;

const read = (page) => readFileSync(page, 'utf8').replaceAll('\r\n', '\n');

export const proseOf = (page) => read(page).replace(FENCE, '');

/** A page's `ts` blocks. Blank lines are put before the code, so that the compiler reports the page's lines. */
export function examplesOf(page) {
  const text = read(page);
  return [...text.matchAll(FENCE)]
    .filter(([, language]) => language === 'ts')
    .map(({ 2: code, index }) => {
      const line = text.slice(0, index).split('\n').length;
      return { name: `${page}:${line}`, code: '\n'.repeat(line) + code };
    });
}

/** Makes each `console.log(...); // comment` check its comment, through the module app/stated.js. */
export function withChecks(code) {
  const comments = [];
  const lines = code
    .split('\n')
    .map((line) => line.replace(STATED, (_, rest, comment) => `$logs[${comments.push(comment) - 1}](${rest}`));
  const prelude = `import { stated } from './stated.js'; const $logs = ${JSON.stringify(comments)}.map(stated);`;
  return prelude + lines.join('\n');
}
