import { type ClipspaceError, grouped } from '../../../core/errors.js';
import type { Fail } from '../../bytes/byte-reader.js';

/** An object in a glTF's JSON. Each member is checked as it is read, and errors name its path. */
export class Entry {
  /** Such as `meshes[2].primitives[0]`; empty for the root. The same for every entry of one object. */
  readonly path: string;
  readonly fail: Fail;
  private readonly members: Record<string, unknown>;
  private readonly root: Entry;

  constructor(value: unknown, fail: Fail, path = '', root?: Entry) {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      throw fail(`${path || 'the JSON'} is not an object`);
    }
    this.members = value as Record<string, unknown>;
    this.fail = fail;
    this.path = path;
    this.root = root ?? this;
  }

  get(key: string): unknown {
    return this.members[key];
  }

  keys(): string[] {
    return Object.keys(this.members);
  }

  has(key: string): boolean {
    return this.members[key] !== undefined;
  }

  error(key: string, problem: string): ClipspaceError {
    return this.fail(`${this.pathOf(key)} ${problem}`);
  }

  /** A whole number, 0 or more, which is required unless it has a default. */
  whole(key: string, fallback?: number): number {
    const value = this.members[key] ?? fallback;
    if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return value;
    throw this.error(key, value === undefined ? 'is missing' : 'is not a whole number');
  }

  /** As many finite numbers as the default has. */
  numbers(key: string, fallback: number[]): number[] {
    if (!this.has(key)) return fallback;
    const values = this.list(key);
    if (values.length === fallback.length && values.every(Number.isFinite)) return values as number[];
    throw this.error(key, `is not ${fallback.length} finite numbers`);
  }

  /** An absent list is empty. */
  list(key: string): unknown[] {
    const value = this.members[key] ?? [];
    if (Array.isArray(value)) return value;
    throw this.error(key, 'is not an array');
  }

  /** An absent object is empty. */
  object(key: string): Entry {
    return new Entry(this.members[key] ?? {}, this.fail, this.pathOf(key), this.root);
  }

  objects(key: string): Entry[] {
    return this.list(key).map((value, i) => new Entry(value, this.fail, `${this.pathOf(key)}[${i}]`, this.root));
  }

  /** What the index at `key` stands for in a top-level array. */
  link(key: string, array: string): Entry {
    return this.resolve(key, this.whole(key), array);
  }

  links(key: string, array: string): Entry[] {
    return this.list(key).map((index) => this.resolve(key, index, array));
  }

  private resolve(key: string, index: unknown, array: string): Entry {
    if (typeof index !== 'number') throw this.error(key, 'holds something other than indices');
    const values = this.root.list(array);
    if (index in values) return new Entry(values[index], this.fail, `${array}[${index}]`, this.root);
    throw this.error(key, `refers to ${array}[${index}], but there are ${grouped(values.length)}`);
  }

  private pathOf(key: string): string {
    return this.path ? `${this.path}.${key}` : key;
  }
}
