import type { ByteReader } from '../bytes/byte-reader.js';
import { quoted } from '../text/characters.js';
import { checkGrowth, Field, type Value, wholeText } from './field.js';
import { CAMERA_LIMITS } from './limits.js';
import { addOnce, blameOf, isNumber } from './lines.js';

const WORDS = new Map<string, Value>([
  ['true', true],
  ['false', false],
  ['null', null],
  // As Python prints it.
  ['Infinity', Infinity],
]);

/**
 * JSON, with comments and trailing commas. `JSON.parse` will not do: it tells no lines, and of two members with one
 * key it drops the first in silence.
 */
export async function parseJson(reader: ByteReader): Promise<Field> {
  const text = await wholeText(reader, CAMERA_LIMITS.jsonBytes, 'JSON');
  // Blanks or a comment; else a string, a bare word, or any one character.
  const tokens = /(\s+|(?:\/\/|#).*|\/\*[\s\S]*?\*\/)|"(?:[^"\\\n]|\\.){0,4096}"|[-+.\w]+|[\s\S]/y;
  let line = 1;
  let values = 0;
  /** Empty at the end of the file. */
  let token = '';

  /** Moves to the next token, and gives the one that it leaves. */
  function advance(): string {
    const left = token;
    let match = tokens.exec(text);
    for (; match?.[1]; match = tokens.exec(text)) {
      for (let at = match[1].indexOf('\n'); at >= 0; at = match[1].indexOf('\n', at + 1)) line++;
    }
    token = match?.[0] ?? '';
    return left;
  }

  function unexpected(expected: string): Error {
    return reader.lineError(`expected ${expected}, but ${token ? `found ${quoted(token)}` : 'the file ends'}`, line);
  }

  function string(expected: string): string {
    try {
      const value: unknown = JSON.parse(token);
      if (typeof value === 'string' && advance()) return value;
    } catch {
      // Reported below, with its line.
    }
    throw unexpected(expected);
  }

  function sequence(close: string, item: () => void): void {
    advance();
    while (token !== close) {
      item();
      if (token === ',') advance();
      else if (token !== close) throw unexpected(`a comma or ${close}`);
    }
    advance();
  }

  function value(key: string, depth: number): Value {
    if (token === '[') {
      const items: Field[] = [];
      sequence(']', () => items.push(field(key, depth + 1)));
      return items;
    }
    if (token === '{') {
      const members = new Map<string, Field>();
      sequence('}', () => {
        const blame = blameOf(reader, line);
        const name = string('a key in double quotes');
        if (token !== ':') throw unexpected('a colon');
        advance();
        addOnce(members, name, field(name, depth + 1), 'the field', blame);
      });
      return members;
    }
    if (WORDS.has(token)) return WORDS.get(advance()) as Value;
    return isNumber(token) ? Number(advance()) : string('a value');
  }

  function field(key: string, depth: number): Field {
    const start = line;
    checkGrowth(reader, start, depth, ++values);
    return new Field(value(key, depth), key, reader, start);
  }

  advance();
  const root = field('', 0);
  if (token) throw unexpected('the end of the file');
  return root;
}
