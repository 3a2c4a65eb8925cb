import draco from 'draco3dgltf';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { container } from './make-glb.js';

/** A GLB's two chunks. */
export function split(glb) {
  const end = 20 + glb.readUInt32LE(12);
  return { json: JSON.parse(glb.subarray(20, end)), binary: glb.subarray(end + 8) };
}

export const asGlb = ({ json, binary }) => container(JSON.stringify(json), binary);

/** The same as a `.gltf`, whose buffer is embedded unless it is given a URI. */
export function asGltf({ json, binary }, uri = `data:application/octet-stream;base64,${binary.toString('base64')}`) {
  const [first, ...rest] = json.buffers;
  return Buffer.from(JSON.stringify({ ...json, buffers: [{ ...first, uri }, ...rest] }));
}

/** A tetrahedron, and a colour for each corner that tells where it is. */
export const CORNERS = Float32Array.of(0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3);
export const FACES = Uint16Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3);
export const COLORS = Uint8Array.of(0, 0, 0, 9, 10, 0, 0, 9, 0, 20, 0, 9, 0, 0, 30, 9);

function tetrahedron(extension, binary, bufferViews) {
  const json = {
    asset: { version: '2.0' },
    extensionsRequired: [extension],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, COLOR_0: 1 }, indices: 2 }] }],
    accessors: [
      { type: 'VEC3', componentType: 5126, count: 4 },
      { type: 'VEC4', componentType: 5121, count: 4, normalized: true },
      { type: 'SCALAR', componentType: 5123, count: 12 },
    ],
    bufferViews,
    buffers: [{ byteLength: binary.length }],
  };
  return { json, binary };
}

export async function meshoptTetrahedron(extension, version) {
  await MeshoptEncoder.ready;
  const pieces = [];
  const bufferViews = [
    [CORNERS, 12, 'ATTRIBUTES'],
    [COLORS, 4, 'ATTRIBUTES'],
    [FACES, 2, 'TRIANGLES'],
  ].map(([{ buffer, byteLength }, byteStride, mode]) => {
    const count = byteLength / byteStride;
    const byteOffset = Buffer.concat(pieces).length;
    pieces.push(MeshoptEncoder.encodeGltfBuffer(new Uint8Array(buffer), count, byteStride, mode, version));
    const packing = { buffer: 0, byteOffset, byteLength: pieces.at(-1).length, byteStride, count, mode };
    return { buffer: 1, byteLength, extensions: { [extension]: packing } };
  });
  const file = tetrahedron(extension, Buffer.concat(pieces), bufferViews);
  for (const [i, accessor] of file.json.accessors.entries()) accessor.bufferView = i;
  file.json.buffers.push({ byteLength: 48, uri: 'fallback.bin' });
  return file;
}

/** Lossless. Every corner is bound to joint 1 alone. */
export async function dracoTetrahedron(method) {
  const module = await draco.createEncoderModule();
  const [builder, mesh, encoder] = [new module.MeshBuilder(), new module.Mesh(), new module.Encoder()];
  builder.AddFacesToMesh(mesh, 4, Uint32Array.from(FACES));
  const first = Uint8Array.from({ length: 16 }, (_, i) => i % 4 === 0);
  const attributes = {
    POSITION: builder.AddFloatAttribute(mesh, module.POSITION, 4, 3, CORNERS),
    COLOR_0: builder.AddUInt8Attribute(mesh, module.COLOR, 4, 4, COLORS),
    JOINTS_0: builder.AddUInt8Attribute(mesh, module.GENERIC, 4, 4, first),
    WEIGHTS_0: builder.AddFloatAttribute(mesh, module.GENERIC, 4, 4, Float32Array.from(first)),
  };
  encoder.SetEncodingMethod(module[method]);
  const out = new module.DracoInt8Array();
  const length = encoder.EncodeMeshToDracoBuffer(mesh, out);
  const binary = Buffer.from(Array.from({ length }, (_, i) => out.GetValue(i)));
  const file = tetrahedron('KHR_draco_mesh_compression', binary, [{ buffer: 0, byteLength: length }]);
  const [primitive] = file.json.meshes[0].primitives;
  primitive.extensions = { KHR_draco_mesh_compression: { bufferView: 0, attributes } };
  Object.assign(primitive.attributes, { JOINTS_0: 3, WEIGHTS_0: 4 });
  file.json.accessors.push(...[5121, 5126].map((componentType) => ({ type: 'VEC4', componentType, count: 4 })));
  return file;
}
