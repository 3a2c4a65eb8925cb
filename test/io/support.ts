import { expect } from 'vitest';
import { ClipspaceError } from '../../src/core/errors.js';
import { readChunks, readGeometry } from '../../src/io/index.js';

/** Seeded integers below `bound`, from the Park-Miller generator. */
export function randomFrom(seed) {
  let state = seed;
  return (bound) => {
    state = (state * 48271) % 2147483647;
    return state % bound;
  };
}

export function streamOf(bytes, pieceLength) {
  let at = 0;
  return new ReadableStream({
    pull(controller) {
      if (at >= bytes.length) controller.close();
      else controller.enqueue(Uint8Array.from(bytes.subarray(at, at + pieceLength)));
      at += pieceLength;
    },
  });
}

/** The ClipspaceError that reading must end in. */
export async function rejection(source, name = 'scan', options = {}) {
  const error = await readGeometry(source, { name, ...options }).then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ClipspaceError);
  return error;
}

/** What readChunks gives, joined, having checked that each chunk is whole and follows the last. */
export async function joinedChunks(source, options) {
  const parts = new Map();
  let count = 0;
  let chunks = 0;
  for await (const { first, positions, attributes } of readChunks(source, options)) {
    expect(first).toBe(count);
    count += positions.length / 3;
    chunks++;
    for (const [name, values] of Object.entries({ positions, ...attributes })) {
      expect(values.length).toBe(name === 'positions' || name === 'color' ? positions.length : positions.length / 3);
      parts.set(name, [...(parts.get(name) ?? []), values]);
    }
  }
  const join = (arrays) => {
    const Type = arrays.at(-1).constructor;
    const joined = new Type(arrays.reduce((sum, { length }) => sum + length, 0));
    let at = 0;
    for (const array of arrays) {
      joined.set(array, at);
      at += array.length;
    }
    return joined;
  };
  const { positions, ...attributes } = Object.fromEntries([...parts].map(([name, arrays]) => [name, join(arrays)]));
  return { geometry: { positions, attributes }, chunks };
}

/** Deep equality is too slow for millions of values. */
export function expectSameBytes(actual, wanted) {
  const arrays = ({ attributes, up: _, ...rest }) => ({ ...rest, ...attributes });
  const bytes = ({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength);
  expect(Object.keys(arrays(actual))).toEqual(Object.keys(arrays(wanted)));
  for (const [name, values] of Object.entries(arrays(wanted))) {
    expect(bytes(arrays(actual)[name]).equals(bytes(values)), name).toBe(true);
  }
}

/** For each triangle, its normal, as long as its area. */
export function areaVectors({ positions, indices }) {
  return Array.from({ length: indices.length / 3 }, (_, t) => {
    const [u, v] = [1, 2].map((corner) =>
      [0, 1, 2].map((axis) => positions[3 * indices[3 * t + corner] + axis] - positions[3 * indices[3 * t] + axis]),
    );
    return [0, 1, 2].map((i) => (u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]) / 2);
  });
}

export const areaOf = (geometry) => areaVectors(geometry).reduce((sum, vector) => sum + Math.hypot(...vector), 0);

const SYNTAX = [
  ...'{}[]:,"#&*!-.?|\n 0\0',
  '999999999',
  '-1',
  'nan',
  '1e999',
  'null',
  '\xff\xff',
  '*a',
  '&a ',
  '---\n',
];

/** A copy with up to three edits: bytes changed, cut off, removed, doubled, or replaced by syntax. */
export function mutate(original, random) {
  let bytes = Buffer.from(original);
  for (let edits = 1 + random(3); edits > 0 && bytes.length > 0; edits--) {
    const at = random(random(2) ? bytes.length : Math.min(bytes.length, 500));
    const splice = (drop, insert) => Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(at + drop)]);
    const kind = random(8);
    if (kind === 0) bytes[at] ^= 1 << random(8);
    else if (kind === 1) bytes[at] = random(256);
    else if (kind === 2) bytes.fill(random(2) * 255, at, Math.min(at + 1 + random(8), bytes.length));
    else if (kind === 3) bytes = bytes.subarray(0, at);
    else if (kind === 4) bytes = splice(1 + random(16), Buffer.alloc(0));
    else if (kind === 5) bytes = splice(0, bytes.subarray(at, at + random(64)));
    else bytes = splice(random(3), Buffer.from(SYNTAX[random(SYNTAX.length)], 'latin1'));
  }
  return bytes;
}

/** Reads seeded mutations of a file. Each must give sound geometry or say where it is wrong. Returns the refusals. */
export async function fuzz(original, runs, options = {}) {
  const random = randomFrom(original.length);
  let refused = 0;
  for (let run = 0; run < runs; run++) {
    const bytes = mutate(original, random);
    const result = await readGeometry(run % 2 ? bytes : streamOf(bytes, 997), { name: 'f', ...options }).catch(
      (error) => error,
    );
    if (result instanceof Error) {
      expect(result).toBeInstanceOf(ClipspaceError);
      expect(`${result.code} ${result.message}`).toMatch(/^(invalid-file|limit-exceeded) f, (byte|line) [\d,]+: .+$/);
      refused++;
      continue;
    }
    const count = result.positions.length / 3;
    for (const [name, values] of Object.entries(result.attributes)) {
      expect(values.length).toBe(name === 'color' ? 3 * count : count);
    }
    expect(result.indices?.find((index) => index >= count)).toBeUndefined();
  }
  return refused;
}

/** What a file holds, and the warnings that reading it gave. */
export async function warned(source, options = {}) {
  const warnings = [];
  const geometry = await readGeometry(source, { ...options, onWarning: (message) => warnings.push(message) });
  return { geometry, warnings };
}
