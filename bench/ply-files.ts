import { terrain } from './scenes.js';

/** A file, and exactly what reading it must give. */
export interface PlyFile {
  bytes: ArrayBuffer;
  positions: Float32Array;
  indices?: Uint32Array;
}

/** A byte for the number of corners, and three 32-bit indices. */
const FACE_BYTES = 13;

/** A terrain of `side` by `side` vertices as `float` x, y, z; as a mesh, with two triangles in each cell. */
export async function terrainPly(side: number, kind: 'cloud' | 'mesh', encoding: 'binary' | 'ASCII'): Promise<PlyFile> {
  // Text has six decimals, as C's %f prints. Both encodings hold the float32 nearest to that text.
  const positions = terrain(side).all.positions.map((value) => Number((value / 7).toFixed(6)));
  const indices = kind === 'mesh' ? gridTriangles(side) : undefined;
  const header = [
    'ply',
    `format ${encoding === 'ASCII' ? 'ascii' : 'binary_little_endian'} 1.0`,
    `element vertex ${side * side}`,
    ...['x', 'y', 'z'].map((axis) => `property float ${axis}`),
    ...(indices ? [`element face ${indices.length / 3}`, 'property list uchar int vertex_indices'] : []),
    'end_header\n',
  ].join('\n');
  const body = (encoding === 'ASCII' ? textRows : binaryRows)(positions, indices ?? new Uint32Array(0));
  return { bytes: await new Blob([header, body]).arrayBuffer(), positions, indices };
}

function gridTriangles(side: number): Uint32Array {
  const indices = new Uint32Array(6 * (side - 1) ** 2);
  for (let row = 0, at = 0; row < side - 1; row++) {
    for (let i = row * side; i < (row + 1) * side - 1; i++, at += 6) {
      indices.set([i, i + 1, i + side, i + 1, i + side + 1, i + side], at);
    }
  }
  return indices;
}

function textRows(positions: Float32Array, indices: Uint32Array): string {
  const rows: string[] = [];
  for (let i = 0; i < positions.length; i += 3) {
    rows.push(Array.from(positions.subarray(i, i + 3), (value) => value.toFixed(6)).join(' '));
  }
  for (let i = 0; i < indices.length; i += 3) rows.push(`3 ${indices.subarray(i, i + 3).join(' ')}`);
  return `${rows.join('\n')}\n`;
}

function binaryRows(positions: Float32Array, indices: Uint32Array): ArrayBuffer {
  const view = new DataView(new ArrayBuffer(positions.byteLength + (FACE_BYTES * indices.length) / 3));
  for (let i = 0; i < positions.length; i++) view.setFloat32(4 * i, positions[i], true);
  for (let i = 0, at = positions.byteLength; i < indices.length; i += 3, at += FACE_BYTES) {
    view.setUint8(at, 3);
    for (let k = 0; k < 3; k++) view.setInt32(at + 1 + 4 * k, indices[i + k], true);
  }
  return view.buffer;
}
