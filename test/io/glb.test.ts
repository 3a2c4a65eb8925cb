import { Document, NodeIO } from '@gltf-transform/core';
import { Matrix4, Quaternion, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { container, makeGlb, TRIANGLE } from './make-glb.js';
import { areaVectors, fuzz, randomFrom, rejection, streamOf } from './support.js';

const read = (parts) => readGeometry(makeGlb(parts));
const withAccessor = (overrides) => ({ arrays: [['VEC3', TRIANGLE, overrides]] });
const instancing = (attributes) => ({ extensions: { EXT_mesh_gpu_instancing: { attributes } } });

const SPARSE = {
  count: 1,
  indices: { bufferView: 1, componentType: 5121 },
  values: { bufferView: 2 },
};
const sparseArrays = (overrides, place = 1) => [
  ['VEC3', Float32Array.of(9, 9, 9, ...TRIANGLE), { count: 3, sparse: SPARSE, ...overrides }],
  ['SCALAR', Uint8Array.of(place)],
  ['VEC3', Float32Array.of(4, 5, 6)],
];

test('a mesh that is not moved stays float32', async () => {
  const wanted = { up: 'y', positions: TRIANGLE, indices: Uint32Array.of(0, 1, 2), attributes: {} };
  expect(await read()).toStrictEqual(wanted);
  expect(await readGeometry(streamOf(makeGlb(), 3))).toStrictEqual(wanted);
  expect(await read({ scenes: undefined })).toStrictEqual(wanted);
  expect(await read({ scenes: undefined, nodes: undefined })).toStrictEqual(wanted);
});

test('only the default scene is read', async () => {
  const empty = { up: 'y', positions: new Float32Array(0), attributes: {} };
  expect(await read({ scenes: [{ nodes: [0] }, {}], scene: 1 })).toStrictEqual(empty);
});

test('a tree written by glTF Transform lands where three.js puts it', async () => {
  const random = randomFrom(5);
  const some = (length) => Array.from({ length }, () => (random(2000) - 999.5) / 500);
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, values) => document.createAccessor().setType(type).setArray(values).setBuffer(buffer);
  const local = Float32Array.from(some(12));
  const primitive = document
    .createPrimitive()
    .setAttribute('COLOR_0', accessor('VEC4', new Uint16Array(16).fill(13107)).setNormalized(true))
    .setAttribute('POSITION', accessor('VEC3', local).setSparse(false))
    .setIndices(accessor('SCALAR', Uint16Array.of(3, 1, 0)));
  const mesh = document.createMesh().addPrimitive(primitive);

  const wanted = { positions: [], indices: [] };
  const grow = (parent, above, depth) => {
    const [t, r, s] = [new Vector3(...some(3)), new Quaternion(...some(4)).normalize(), new Vector3(...some(3))];
    const node = document.createNode().setMesh(mesh);
    parent.addChild(node.setTranslation(t.toArray()).setRotation(r.toArray()).setScale(s.toArray()));
    const world = above.clone().multiply(new Matrix4().compose(t, r, s));
    wanted.indices.push(
      ...(world.determinant() < 0 ? [3, 0, 1] : [3, 1, 0]).map((i) => i + wanted.positions.length / 3),
    );
    for (let i = 0; i < 12; i += 3) wanted.positions.push(...new Vector3().fromArray(local, i).applyMatrix4(world));
    for (let child = 0; child < depth; child++) grow(node, world, depth - 1);
  };
  grow(document.createScene(), new Matrix4(), 3);

  const { positions, indices, attributes } = await readGeometry(await new NodeIO().writeBinary(document));
  expect([...positions]).toEqual(wanted.positions.map((value) => expect.closeTo(value, 11)));
  expect([...indices]).toEqual(wanted.indices);
  expect(attributes).toEqual({ color: new Uint8Array(positions.length).fill(51) });
});

test('a matrix is applied as it is, in float64: sheared, flattened and far away', async () => {
  const { positions } = await read({ node: { matrix: [0.25, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0, 5400000.1, 0, 7, 1] } });
  expect(positions).toEqual(Float64Array.of(5400000.1, 0, 7, 5400000.35, 0, 7, 5400001.1, 1, 7));
});

test('a matrix written row by row is refused', async () => {
  const matrix = [1, 0, 0, 10, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  await expect(read({ node: { matrix } })).rejects.toThrow('nodes[0].matrix has the last row 10, 0, 0, 1');
});

test.each([
  [[-1, 1, 1], 0.5],
  [[-1, -1, 1], 0.5],
  [[1, 1, -1], -0.5],
])('scaled by %j, the front of a face follows its normal', async (scale, z) => {
  expect(areaVectors(await read({ node: { scale } }))[0][2]).toBe(z);
});

test('copies by EXT_mesh_gpu_instancing come before the transform of their node', async () => {
  const { positions, indices } = await read({
    arrays: [
      ['VEC3', TRIANGLE],
      ['VEC3', Float32Array.of(0, 0, 1, 0, 0, 2)],
      ['VEC4', Int8Array.of(0, 0, 0, 127, 0, 0, -128, 0), { normalized: true }],
    ],
    node: { scale: [1, 1, 10], ...instancing({ TRANSLATION: 1, ROTATION: 2 }) },
  });
  expect([...positions]).toEqual([0, 0, 10, 1, 0, 10, 0, 1, 10, 0, 0, 20, -1, 0, 20, 0, -1, 20]);
  expect([...indices]).toEqual([0, 1, 2, 3, 4, 5]);
});

test.each([
  [0, undefined],
  [3, undefined],
  [5, Uint32Array.of(0, 1, 2, 2, 1, 3, 2, 3, 4)],
  [6, Uint32Array.of(0, 1, 2, 0, 2, 3, 0, 3, 4)],
])('mode %i', async (mode, wanted) => {
  const arrays = [
    ['VEC3', new Float32Array(15)],
    ['SCALAR', Uint8Array.of(4, 3, 2, 1, 0)],
  ];
  const { positions, indices } = await read({ arrays, primitive: { mode } });
  expect([positions.length, indices]).toEqual([15, wanted]);
  expect((await read({ arrays, primitive: { mode, indices: 1 } })).indices).toEqual(wanted?.map((i) => 4 - i));
});

test('primitives that share positions share vertices, and those without colour are white', async () => {
  const arrays = [
    ['VEC3', TRIANGLE],
    ['SCALAR', Uint32Array.of(2, 1, 0)],
    ['VEC3', new Float32Array(9).fill(0.2)],
  ];
  const attributes = { POSITION: 0 };
  const primitives = [{ attributes }, { attributes: { POSITION: 0, COLOR_0: 2 } }, { attributes, indices: 1 }];
  const geometry = await read({ arrays, meshes: [{ primitives }] });
  expect([...geometry.indices]).toEqual([0, 1, 2, 2, 1, 0, 3, 4, 5]);
  expect([...geometry.attributes.color]).toEqual([...Array(9).fill(255), ...Array(9).fill(51)]);
});

test.each([
  [false, Float32Array.of(32767, -32768, 0, 0, 0, 32767)],
  [true, Float64Array.of(1, -1, 0, 0, 0, 1)],
])('quantised positions with a stride, normalised: %s', async (normalized, wanted) => {
  const { positions } = await read({
    arrays: [['VEC3', Int16Array.of(7, 32767, -32768, 0, 7, 0, 0, 32767), { count: 2, byteOffset: 2, normalized }]],
    bufferViews: [{ buffer: 0, byteLength: 16, byteStride: 8 }],
    primitive: { mode: 0 },
    extensionsRequired: ['KHR_mesh_quantization', 'KHR_texture_basisu', 'KHR_materials_unlit'],
    images: [{ uri: 'elsewhere.png' }],
  });
  expect(positions).toEqual(wanted);
});

test.each([
  [{ byteOffset: 12 }, [0, 0, 0, 4, 5, 6, 0, 1, 0]],
  [{ bufferView: undefined }, [0, 0, 0, 4, 5, 6, 0, 0, 0]],
])('a sparse accessor with %o', async (overrides, wanted) => {
  expect([...(await read({ arrays: sparseArrays(overrides) })).positions]).toEqual(wanted);
});

test('a chain of nodes deeper than the call stack', async () => {
  const nodes = Array.from({ length: 20_000 }, (_, i) => ({ children: [i + 1], translation: [1, 0, 0] }));
  expect((await read({ nodes: [...nodes, { mesh: 0 }] })).positions[0]).toBe(20_000);
});

const draco = { extensions: { KHR_draco_mesh_compression: {} } };
const indexed = (...list) => ({
  arrays: [
    ['VEC3', TRIANGLE],
    ['SCALAR', Uint8Array.from(list)],
  ],
  primitive: { indices: 1 },
});
test.each([
  [
    { ...withAccessor({ bufferView: undefined }), primitive: draco },
    'meshes[0].primitives[0].extensions.KHR_draco_mesh_compression.bufferView is missing',
  ],
  [{ extensionsRequired: ['ACME_warp'] }, 'the file requires the extension "ACME_warp"'],
  [{ buffers: [{ uri: 'mesh.bin' }] }, 'buffers[0].uri is an external buffer'],
  [withAccessor({ count: 4e9 }), 'accessors[0] promises 4,000,000,000 elements, but its buffer view holds 3'],
  [withAccessor({ byteOffset: 4 }), 'accessors[0] promises 3 elements, but its buffer view holds 2'],
  [withAccessor({ count: -1 }), 'accessors[0].count is not a whole number'],
  [withAccessor({ type: 'VEC2' }), 'meshes[0].primitives[0].attributes.POSITION needs an accessor of type VEC3'],
  [{ bufferViews: [{ buffer: 0, byteLength: 40 }] }, 'bufferViews[0] runs past the end of its buffer'],
  [{ arrays: sparseArrays({}, 3) }, 'accessors[0].sparse.indices has 3, but the accessor has 3 elements'],
  [indexed(0, 1, 3), 'in meshes[0].primitives[0], a face uses vertex 3, but there are 3'],
  [indexed(0, 1, 2, 0), 'meshes[0].primitives[0] has 4 corners; expected a multiple of 3'],
  [{ node: { mesh: 1 } }, 'nodes[0].mesh refers to meshes[1], but there are 1'],
  [{ node: { scale: [1, null, 1] } }, 'nodes[0].scale is not 3 finite numbers'],
  [{ node: { children: [0] } }, 'nodes[0] has two parents, or is its own ancestor'],
  [{ nodes: [{ children: [1, 1] }, {}] }, 'nodes[1] has two parents'],
  [{ node: { children: [0] }, scenes: [] }, 'a node is its own ancestor'],
])('refusal %#', async (parts, message) => {
  const error = await rejection(makeGlb(parts));
  expect(error).toMatchObject({ code: 'invalid-file', message: expect.stringContaining(`scan, byte 20: ${message}`) });
});

const many = (length, item) => Array.from({ length }, (_, i) => item(i));
test.each([
  ['an array of zeros', withAccessor({ bufferView: undefined, count: 3e7 })],
  [
    'nodes',
    { arrays: [['VEC3', new Float32Array(90_000)]], nodes: many(5000, () => ({ mesh: 0 })), scenes: undefined },
  ],
  [
    'instances',
    {
      arrays: [
        ['VEC3', TRIANGLE],
        ['VEC3', TRIANGLE, { bufferView: undefined, count: 1e12 }],
      ],
      node: instancing({ SCALE: 1 }),
    },
  ],
])('a small file that expands by %s is refused', async (_, parts) => {
  expect((await rejection(makeGlb(parts))).code).toBe('limit-exceeded');
});

test('cut anywhere', async () => {
  const file = makeGlb();
  for (let length = 0; length < file.length; length++) {
    const cut = file.subarray(0, length);
    expect((await rejection(length % 2 ? cut : streamOf(cut, 99))).code).toBe('invalid-file');
  }
});

const RICH = makeGlb({
  arrays: [...sparseArrays(), ['SCALAR', Uint8Array.of(0, 1, 2)], ['VEC4', new Uint8Array(12)]],
  primitive: { attributes: { POSITION: 0, COLOR_0: 4 }, indices: 3, mode: 5 },
  nodes: [
    { children: [1], rotation: [0, 0, 0, 1] },
    { mesh: 0, ...instancing({ SCALE: 2 }) },
  ],
});

test('mutations', async () => {
  expect(await fuzz(RICH, 600)).toBeGreaterThan(0);
});

// Changed bytes seldom leave valid JSON, so they do not reach what reads it.
test('any member of the JSON replaced by something else', async () => {
  const end = 20 + RICH.readUInt32LE(12);
  const json = JSON.parse(RICH.subarray(20, end));
  const outcomes = new Set();
  const damage = async (owner) => {
    for (const [key, original] of Object.entries(owner)) {
      for (owner[key] of [undefined, null, -1, 0, 1, 0.5, 1e15, 'length', [], [null], {}]) {
        const result = await readGeometry(container(JSON.stringify(json), RICH.subarray(end + 8))).catch((e) => e);
        outcomes.add(result instanceof Error ? result.code : 'read');
        expect(result.indices?.find((index) => 3 * index >= result.positions.length)).toBeUndefined();
      }
      owner[key] = original;
      if (typeof original === 'object') await damage(original);
    }
  };
  await damage(json);
  expect(outcomes).toEqual(new Set(['read', 'invalid-file']));
});
