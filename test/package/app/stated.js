import assert from 'node:assert/strict';
import { formatWithOptions } from 'node:util';

const tidy = (text) => text.replace(/\s+/g, ' ').replace(/(?<=[[{]) | (?=[\]}])/g, '');

/**
 * Stands in for a `console.log` whose comment starts with what it prints. A remark may follow, after a colon, comma or
 * semicolon, or as a word. The process fails if anything else was printed, or nothing.
 */
export function stated(comment) {
  const lines = [];
  process.on('exit', (code) => {
    if (code !== 0) return;
    const [printed, said] = [lines.join(' '), comment].map(tidy);
    const agrees =
      lines.length > 0 && said.startsWith(printed) && /^($|[,;:] | [a-z(])/i.test(said.slice(printed.length));
    assert(agrees, `the comment says "${comment}", but the line prints "${printed}"`);
  });
  return (...values) => void lines.push(formatWithOptions({ breakLength: Infinity }, ...values));
}
