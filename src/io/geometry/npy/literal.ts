import type { Fail } from '../../bytes/byte-reader.js';
import { quoted } from '../../text/characters.js';

/** Tuples and lists are both arrays, and a dictionary is an array of its keys and values in turn. */
export type Literal = string | number | boolean | Literal[];

const CLOSERS: Record<string, string | undefined> = { '(': ')', '[': ']', '{': '}' };
const DEEPEST = 32;

/** Parses as much of Python's literals as NumPy's headers use. */
export function parseLiteral(text: string, fail: Fail): Literal {
  const tokens = /\s*('(?:[^'\\]|\\.){0,4096}'|"(?:[^"\\]|\\.){0,4096}"|\w+|\S|$)/y;
  const next = (): string => tokens.exec(text)?.[1] ?? '';
  const unexpected = (token: string): Error =>
    fail(token ? `the header has ${quoted(token)} out of place` : 'the header ends within its dictionary');

  const parse = (token: string, depth: number): Literal => {
    if (/^['"]./s.test(token)) return token.slice(1, -1).replace(/\\(['"\\])/g, '$1');
    // Python 2 marks long integers.
    if (/^\d+L?$/.test(token)) return Number.parseInt(token, 10);
    if (token === 'True' || token === 'False') return token === 'True';
    const closer = token.length === 1 && CLOSERS[token];
    if (!closer) throw unexpected(token);
    if (depth > DEEPEST) throw fail(`the header nests deeper than the limit of ${DEEPEST} levels`, 'limit-exceeded');
    const items: Literal[] = [];
    for (let item = next(); item !== closer; item = next()) {
      items.push(parse(item, depth + 1));
      const mark = next();
      if (mark === closer) break;
      if (mark !== (closer === '}' && items.length % 2 ? ':' : ',')) throw unexpected(mark);
    }
    return items;
  };
  const value = parse(next(), 1);
  const rest = next();
  if (rest) throw unexpected(rest);
  return value;
}
