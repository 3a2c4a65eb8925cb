import { grouped } from '../../core/errors.js';
import type { ByteReader } from '../bytes/byte-reader.js';
import { decodeLine, quoted } from '../text/characters.js';
import { CAMERA_LIMITS } from './limits.js';
import { blameOf } from './lines.js';
import type { Blame } from './types.js';

export type Value = string | number | boolean | null | Field[] | Map<string, Field>;

/** A value of a JSON, YAML or OpenCV XML file, which knows its key and its line. Each getter refuses any other type. */
export class Field {
  readonly value: Value;
  readonly key: string;
  private readonly reader: ByteReader;
  private readonly line: number;

  constructor(value: Value, key: string, reader: ByteReader, line: number) {
    this.value = value;
    this.key = key;
    this.reader = reader;
    this.line = line;
  }

  get blame(): Blame {
    return blameOf(this.reader, this.line);
  }

  /** A warning that names this member and its line. */
  remark(problem: string): string {
    return this.blame(`${quoted(this.key)} ${problem}`).message;
  }

  /** An error that says what this is, and what it should be. */
  unexpected(expected: string): Error {
    const { value, key } = this;
    const kind = Array.isArray(value) ? 'a list' : value instanceof Map ? 'an object' : String(value);
    const subject = key ? quoted(key) : 'the file';
    return this.blame(`${subject} has ${typeof value === 'string' ? quoted(value) : kind}; expected ${expected}`);
  }

  number(): number {
    if (typeof this.value === 'number') return this.value;
    throw this.unexpected('a number');
  }

  text(): string {
    if (typeof this.value === 'string') return this.value;
    throw this.unexpected('a string');
  }

  list(): Field[] {
    if (Array.isArray(this.value)) return this.value;
    throw this.unexpected('a list');
  }

  members(): Map<string, Field> {
    if (this.value instanceof Map) return this.value;
    throw this.unexpected('an object');
  }

  /** The member under the first of `keys` that is there. */
  find(...keys: string[]): Field | undefined {
    const { value } = this;
    return value instanceof Map ? keys.map((key) => value.get(key)).find(Boolean) : undefined;
  }

  /** The members under any of `keys`, in that order. */
  findAll(...keys: string[]): Field[] {
    return keys.flatMap((key) => this.find(key) ?? []);
  }

  /** Every number in a list, a list of rows, or the `data` of a matrix, whatever its shape. */
  numbers(): number[] {
    const { value } = this.find('data') ?? this;
    return Array.isArray(value) ? value.flatMap((item) => item.numbers()) : typeof value === 'number' ? [value] : [];
  }

  get(...keys: string[]): Field {
    this.members();
    const member = this.find(...keys);
    if (member) return member;
    throw this.blame(`${keys[0]} is missing`);
  }

  /** How many rows a matrix states or shows. A flat list has one for each number. */
  rows(): number {
    return this.find('rows')?.number() ?? (this.find('data') ?? this).list().length;
  }

  /** The numbers of a list, of a list of rows, or of the `data` of an OpenCV or ROS matrix. */
  matrix(...lengths: number[]): number[] {
    const rows = (this.find('data') ?? this).list();
    const values = rows.flatMap((row) => (Array.isArray(row.value) ? row.value : [row])).map((item) => item.number());
    if (lengths.includes(values.length)) return values;
    throw this.blame(`${quoted(this.key)} has ${grouped(values.length)} numbers; expected ${lengths.join(' or ')}`);
  }
}

/** All of a file, with LF for line ends. */
export async function wholeText(reader: ByteReader, limit: number, format: string): Promise<string> {
  if (!(await reader.fill(limit + 1))) return decodeLine(reader.bytes).replace(/\r\n?/g, '\n');
  throw reader.error(
    `${format === 'XML' ? 'an' : 'a'} ${format} camera file may have at most ${grouped(limit)} bytes`,
    limit,
    'limit-exceeded',
  );
}

/** Refuses a tree that has grown too deep or too large. */
export function checkGrowth(reader: ByteReader, line: number, depth: number, values: number): void {
  const { nesting, values: most } = CAMERA_LIMITS;
  if (depth > nesting) throw reader.lineError(`values nest more than ${nesting} deep`, line, 'limit-exceeded');
  if (values > most) throw reader.lineError(`the file expands past ${grouped(most)} values`, line, 'limit-exceeded');
}
