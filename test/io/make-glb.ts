const COMPONENTS = { Int8Array: 5120, Uint8Array: 5121, Int16Array: 5122, Uint16Array: 5123, Uint32Array: 5125 };

const padded = (bytes, filler) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, filler)]);
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

export function container(json, binary) {
  const chunk = (type, bytes) => [words(bytes.length), Buffer.from(type), bytes];
  const body = Buffer.concat([...chunk('JSON', padded(Buffer.from(json), 32)), ...chunk('BIN\0', binary)]);
  return Buffer.concat([Buffer.from('glTF'), words(2, 12 + body.length), body]);
}

export const TRIANGLE = Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0);

/**
 * Each of `arrays` is `[type, values, overrides?]`, and becomes the accessor and buffer view of its index.
 * By default one node shows one primitive, whose positions are the first array. `json` replaces top-level members.
 */
export function makeGlb({ arrays = [['VEC3', TRIANGLE]], primitive = {}, node = {}, ...json } = {}) {
  const pieces = arrays.map(([, values]) => padded(Buffer.from(values.buffer), 0));
  const binary = Buffer.concat(pieces);
  const whole = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0, ...node }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, ...primitive }] }],
    accessors: arrays.map(([type, values, overrides], bufferView) => ({
      bufferView,
      type,
      componentType: COMPONENTS[values.constructor.name] ?? 5126,
      count: values.length / (Number(type[3]) || 1),
      ...overrides,
    })),
    bufferViews: arrays.map(([, { byteLength }], i) => ({
      buffer: 0,
      byteOffset: Buffer.concat(pieces.slice(0, i)).length,
      byteLength,
    })),
    buffers: [{ byteLength: binary.length }],
    ...json,
  };
  return container(JSON.stringify(whole), binary);
}
