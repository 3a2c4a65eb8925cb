import { Mesh, TorusGeometry } from 'three';
import { STLExporter } from 'three/addons/exporters/STLExporter.js';
import { describe, expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { fuzz, rejection, streamOf } from './support.js';

const CORNERS = [0, 0, 0, 1.5, 0, 0, 0, 1, -2];
const facets = (count) => ({
  up: 'z',
  positions: Float32Array.from({ length: 9 * count }, (_, i) => CORNERS[i % 9]),
  indices: Uint32Array.from({ length: 3 * count }, (_, i) => i),
  attributes: {},
});

function binary(count, header = '', promised = count) {
  const start = Buffer.alloc(84, ' ');
  start.write(header);
  start.writeUInt32LE(promised, 80);
  const facet = Buffer.concat([Buffer.from(Float32Array.of(Number.NaN, 0, 1, ...CORNERS).buffer), Buffer.alloc(2, 7)]);
  return Buffer.concat([start, ...Array(count).fill(facet)]);
}

const FACET = `facet normal 0 0 1
  outer loop
    vertex 0 0 0
    vertex 1.5e+00 0 0
    vertex 0 1 -2
  endloop
endfacet
`;
const SOLID = `solid my part\n${FACET}endsolid my part\n`;

test.each([true, false])('what three.js writes, binary: %s', async (binary) => {
  const geometry = new TorusGeometry().toNonIndexed();
  const written = new STLExporter().parse(new Mesh(geometry), { binary });
  const { positions } = await readGeometry(binary ? written : Buffer.from(written));
  expect(Array.from(positions, Math.fround).join()).toBe(geometry.attributes.position.array.join());
});

describe('binary', () => {
  test.each(['', 'solid part', 'solid\nfacet normal', 'v 1 2 3\n', '\0'.repeat(80)])('header %j', async (header) => {
    const file = binary(2, header);
    for (const source of [file, streamOf(file, 7)]) expect(await readGeometry(source)).toStrictEqual(facets(2));
  });

  test('many blocks from a stream, with padding after them', async () => {
    const { positions, indices } = await readGeometry(
      streamOf(Buffer.concat([binary(25_000, 'solid'), Buffer.alloc(512)]), 65521),
    );
    expect([positions.join(), indices.join()]).toEqual([
      facets(25_000).positions.join(),
      facets(25_000).indices.join(),
    ]);
  });

  test('no facets', async () => {
    const geometry = await readGeometry(binary(0), { name: 'a.stl' });
    expect(geometry).toStrictEqual({ positions: new Float32Array(0), attributes: {}, up: 'z' });
  });

  test.each([
    [binary(2).subarray(0, 50), 'byte 50: the file ends inside its header'],
    [binary(2).subarray(0, -1), 'byte 183: the header promises 2 triangles, but the file ends after 1'],
    [binary(1, 'solid', 1e9), 'byte 134: the header promises 1,000,000,000 triangles, but the file ends after 1'],
    [binary(2, '', 1), 'byte 134: the file goes on after the 1 triangles that the header promises'],
    [binary(2, '', 0), 'byte 84: the file goes on after the 0 triangles that the header promises'],
  ])('refusal %#', async (bytes, message) => {
    const file = message.includes('its header') ? Buffer.from(bytes).fill(0, 10) : bytes;
    for (const source of [file, streamOf(file, 9)]) {
      expect(await rejection(source, 'a.STL')).toMatchObject({ code: 'invalid-file', message: `a.STL, ${message}` });
    }
  });

  test('a cut file is known without its name', async () => {
    expect((await rejection(binary(3).subarray(0, -9))).message).toContain('promises 3 triangles');
  });

  test('mutations', async () => {
    expect(await fuzz(binary(4, 'solid'), 600)).toBeGreaterThan(0);
  });
});

describe('ASCII', () => {
  test.each([
    ['plain', SOLID],
    ['upper case and CRLF', SOLID.toUpperCase().replaceAll('\n', '\r\n')],
    ['no names, tabs and CR', `\n solid\n${FACET}endsolid`.replaceAll(' ', '\t').replaceAll('\n', '\r')],
    ['a facet on one line', `solid a\n${FACET.replaceAll('\n', ' ')}\nendsolid`],
    ['normals that are not numbers', SOLID.replace('0 0 1', '-1.#IND00e+000 nan NaN')],
    ['no normal', SOLID.replace(' normal 0 0 1', '')],
    ['a byte-order mark and padding', `\ufeff${SOLID}\0\0\x1a`],
  ])('%s', async (_, text) => {
    expect(await readGeometry(Buffer.from(text))).toStrictEqual(facets(1));
  });

  test('UTF-16', async () => {
    expect(await readGeometry(Buffer.from(`\ufeff${SOLID}`, 'utf16le'))).toStrictEqual(facets(1));
  });

  test('many solids in many blocks, with a late wide number', async () => {
    const file = Buffer.from(SOLID.repeat(10_000) + SOLID.replace('-2', '5400000.10'));
    const { positions, indices } = await readGeometry(streamOf(file, 65521));
    const wanted = facets(10_001);
    expect(positions.join()).toBe([...wanted.positions.subarray(0, -1), 5400000.1].join());
    expect(indices.join()).toBe(wanted.indices.join());
  });

  test.each([
    [SOLID.replace('-2', ''), 'line 6: the line ends where a number should be'],
    [SOLID.replace('1.5', '1,5'), 'line 5: "1,5e+00" is not a number'],
    [SOLID.replace('vertex 0 0 0', ''), 'line 7: expected "vertex", but found "endloop"'],
    [SOLID.replace('endloop', 'vertex 1 1 1'), 'line 7: expected "endloop", but found "vertex"'],
    [SOLID + FACET, 'line 10: expected "solid", but found "facet"'],
    [`solid\n${FACET}`, 'line 9: the file ends before "endsolid"'],
  ])('refusal %#', async (text, message) => {
    expect(await rejection(Buffer.from(text))).toMatchObject({ code: 'invalid-file', message: `scan, ${message}` });
  });

  test('cut anywhere before its last word', async () => {
    for (let length = 0; length < SOLID.lastIndexOf(' my part'); length++) {
      expect((await rejection(Buffer.from(SOLID.slice(0, length)), 'a.stl')).code).toBe('invalid-file');
    }
  });

  test('mutations', async () => {
    expect(await fuzz(Buffer.from(SOLID.repeat(2)), 600)).toBeGreaterThan(0);
  });
});
