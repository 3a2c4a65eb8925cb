import { describe, expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { makeGlb, TRIANGLE } from './make-glb.js';
import { asGlb, asGltf, CORNERS, dracoTetrahedron, FACES, meshoptTetrahedron, split } from './make-gltf.js';
import { fuzz, mutate, randomFrom, rejection, streamOf, warned } from './support.js';

const PLAIN = split(makeGlb());
const BESIDE = asGltf(PLAIN, 'a.bin');
const text = asGltf(PLAIN).toString();
const edited = ({ json, binary }, edit) => {
  const copy = structuredClone(json);
  edit(copy);
  return asGlb({ json: copy, binary });
};

test.each([
  ['plain', Buffer.from(text)],
  ['a byte-order mark and CRLF', Buffer.from(`\ufeff\r\n${text.replaceAll(',"', ',\r\n"')}`)],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['brackets in a string', Buffer.from(text.replace('{', `{"extras":"\\"${'['.repeat(2000)}",`))],
])('an embedded buffer, with no name to go by: %s', async (_, file) => {
  expect(await readGeometry(streamOf(file, 50))).toMatchObject({ positions: TRIANGLE, up: 'y' });
});

describe('the resolver', () => {
  test.each([
    ['a.bin', 'a.bin'],
    ['./b%20c/../d//%C3%A9.bin', 'd/é.bin'],
    ['parts\\a.bin', 'parts/a.bin'],
    ['100%.bin', '100%.bin'],
    ['%252e%252e/a.bin', '%2e%2e/a.bin'],
    ...[
      '../a',
      'b/../../a',
      '%2e%2E%2fa',
      '..\\a',
      '..%5Ca',
      '.. /a',
      '/a',
      '%2Fa',
      '\\\\b\\a',
      '//b/a',
      'C:a',
      'C%3A/a',
    ]
      .concat('file:///a', 'https://example.invalid/a', 'a%00', '', '.')
      .map((uri) => [uri, undefined]),
  ])('is told that %j is the path %j', async (uri, path) => {
    const asked = [];
    const resolve = (reference) => asked.push(reference) && PLAIN.binary;
    expect((await readGeometry(asGltf(PLAIN, uri), { resolve })).positions).toEqual(TRIANGLE);
    expect(asked).toEqual([{ uri, path }]);
  });

  test.each([
    [undefined, 'invalid-file', 'buffers[0].uri is an external buffer, "a.bin", which only the resolve option'],
    [() => undefined, 'invalid-file', 'buffers[0].uri is "a.bin", which was not found'],
    [() => new Blob(['short']), 'invalid-file', 'buffers[0].byteLength promises 36 bytes, but "a.bin" has 5'],
    [() => Promise.reject(new Error('locked')), 'unavailable', '"a.bin", which could not be opened: locked'],
    ['folder', 'invalid-input', 'options.resolve'],
  ])('failure %#', async (resolve, code, message) => {
    expect(await rejection(BESIDE, 'f', { resolve })).toMatchObject({
      code,
      message: expect.stringContaining(message),
    });
  });

  test('is not asked for images or unused buffers, in a GLB either', async () => {
    const buffers = [{ uri: 'a.bin', byteLength: 36 }, { uri: 'walk.bin' }];
    const resolve = ({ path }) => (path === 'a.bin' ? PLAIN.binary : expect.unreachable());
    const file = makeGlb({ buffers, images: [{ uri: 'a.png' }] });
    expect((await readGeometry(file, { resolve })).positions).toEqual(TRIANGLE);
  });

  test('has its endless stream cancelled', async () => {
    let cancelled = false;
    const stream = new ReadableStream({ pull: (c) => c.enqueue(PLAIN.binary), cancel: () => (cancelled = true) });
    expect((await readGeometry(BESIDE, { resolve: () => stream })).positions).toEqual(TRIANGLE);
    expect(cancelled).toBe(true);
  });

  test.each([() => new Promise(() => {}), () => new ReadableStream()])(
    'may stall, and be aborted: %#',
    async (stall) => {
      const stop = new AbortController();
      const resolve = () => setTimeout(() => stop.abort('enough')) && stall();
      await expect(readGeometry(BESIDE, { resolve, signal: stop.signal })).rejects.toBe('enough');
    },
  );

  test('is not asked for an oversized buffer', async () => {
    const file = makeGlb({ buffers: [{ uri: 'a.bin', byteLength: 2 ** 40 }] });
    expect((await rejection(file, 'f', { resolve: () => expect.unreachable() })).code).toBe('limit-exceeded');
  });
});

test.each([
  [text.replace('"2.0"', '"1.0"'), 'byte 0: asset.version is "1.0"'],
  ['{"nodes":[]}', 'asset.version is missing'],
  [text.replace('base64,', 'base64,!'), 'buffers[0].uri holds data that is not base64'],
  ['{"nodes":[1, NaN]}', 'byte 13: the file is not valid JSON'],
  [text.slice(0, 30), 'byte 30: the file is not valid JSON'],
  [`{"nodes":${'['.repeat(5000)}`, 'byte 1,032: the JSON has more than the limit of 1,024 levels'],
])('refusal %#', async (file, message) => {
  expect((await rejection(Buffer.from(file))).message).toContain(message);
});

test('millions of empty objects are refused before they are parsed', async () => {
  const file = Buffer.concat([Buffer.from('{"nodes":['), Buffer.alloc(3 * 2 ** 23, '{},')]);
  expect((await rejection(file)).message).toContain('limit of 8,388,608 objects and arrays');
});

test('mutations', async () => {
  expect(await fuzz(Buffer.from(text), 300, { format: 'gltf' })).toBeGreaterThan(0);
});

/** Encoders may reorder faces and turn them, but keep their winding. */
function facesOf({ positions, indices }) {
  const corner = (i) => positions.subarray(3 * i, 3 * i + 3).join();
  return Array.from({ length: indices.length / 3 }, (_, t) =>
    [0, 1, 2].map((turn) => [0, 1, 2].map((k) => corner(indices[3 * t + ((k + turn) % 3)])).join(' ')).sort(),
  ).sort();
}

const DRACO = await dracoTetrahedron('MESH_SEQUENTIAL_ENCODING');
const MESHOPT = await meshoptTetrahedron('EXT_meshopt_compression', 0);

describe.each([
  ['Draco, sequential', DRACO],
  ['Draco, Edgebreaker', await dracoTetrahedron('MESH_EDGEBREAKER_ENCODING')],
  ['meshopt, version 0', MESHOPT],
  ['meshopt, version 1', await meshoptTetrahedron('KHR_meshopt_compression', 1)],
])('%s', (_, file) => {
  test.each([asGlb, asGltf])('gives what was encoded: %#', async (wrap) => {
    const { geometry, warnings } = await warned(wrap(file));
    expect(facesOf(geometry)).toEqual(facesOf({ positions: CORNERS, indices: FACES }));
    expect([...geometry.attributes.color]).toEqual([...geometry.positions].map((value) => 10 * value));
    expect(warnings).toEqual([]);
  });

  test('mutations of the compressed data', async () => {
    const random = randomFrom(file.binary.length);
    const outcomes = new Set();
    for (let run = 0; run < 80; run++) {
      const binary = Buffer.alloc(file.binary.length);
      mutate(file.binary, random).copy(binary);
      const result = await readGeometry(asGlb({ ...file, binary })).catch((error) => error);
      outcomes.add(result instanceof Error ? result.code : 'read');
      expect(result.indices?.find((index) => 3 * index >= result.positions.length)).toBeUndefined();
    }
    outcomes.delete('limit-exceeded');
    expect([...outcomes].sort()).toEqual(['invalid-file', 'read']);
  });
});

test.each([
  ['Draco', DRACO, (json) => json.meshes[0].primitives[0].extensions],
  ['meshopt', MESHOPT, (json) => json.bufferViews[0].extensions],
])('any member of the %s extension replaced by something else', async (_, file, extensionsOf) => {
  const json = structuredClone(file.json);
  const outcomes = new Set();
  const damage = async (owner) => {
    for (const [key, original] of Object.entries(owner)) {
      for (owner[key] of [undefined, -1, 0, 1, 1e15, 'constructor', {}]) {
        const result = await readGeometry(asGlb({ ...file, json })).catch((error) => error);
        outcomes.add(result instanceof Error ? result.code : 'read');
      }
      owner[key] = original;
      if (typeof original === 'object') await damage(original);
    }
  };
  await damage(extensionsOf(json));
  outcomes.delete('limit-exceeded');
  expect([...outcomes].sort()).toEqual(['invalid-file', 'read']);
});

test('a skin inside Draco data is applied', async () => {
  const file = edited(DRACO, (json) => {
    json.nodes = [{ mesh: 0, skin: 0 }, {}, { translation: [5, 0, 0] }];
    json.skins = [{ joints: [1, 2] }];
  });
  expect([...(await readGeometry(file)).positions]).toEqual([...CORNERS].map((value, i) => value + (i % 3 ? 0 : 5)));
});

test("Draco's own count of vertices wins, with a warning", async () => {
  const { geometry, warnings } = await warned(edited(DRACO, (json) => Object.assign(json.accessors[0], { count: 3 })));
  expect(geometry.positions).toEqual(CORNERS);
  expect(warnings).toEqual([expect.stringContaining('accessors[0] promises 3 vertices; the 4')]);
});

test('small compressed data that asks for much memory is refused', async () => {
  const meshopt = edited(MESHOPT, (json) => {
    json.bufferViews[0].extensions.EXT_meshopt_compression.count = 5e7;
  });
  expect((await rejection(meshopt)).message).toContain('with bufferViews[0], the file unpacks to more than the limit');

  // After the header come the counts of faces and points, as variable-length integers. This is 2^27 points and no faces.
  const binary = Buffer.concat([
    DRACO.binary.subarray(0, 11),
    Buffer.of(0, 128, 128, 128, 64, 1),
    DRACO.binary.subarray(26),
  ]);
  const draco = edited({ ...DRACO, binary }, (json) =>
    Object.assign(json.bufferViews[0], { byteLength: binary.length }),
  );
  expect((await rejection(draco)).message).toContain('the Draco data in bufferViews[0] needs more than the limit');
});
