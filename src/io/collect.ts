import type { Chunk, FaceChunk } from './chunk.js';
import { toColor8 } from './color.js';
import { triangulate } from './triangulate.js';
import type { AttributeArray, FileGeometry } from './types.js';

/** Joins the chunks of a file. Nothing is sized from a header, only from what was read. */
export async function collect(chunks: AsyncIterable<Chunk>): Promise<FileGeometry> {
  const positionParts: (Float32Array | Float64Array)[] = [];
  const colorParts: AttributeArray[] = [];
  const attributeParts = new Map<string, AttributeArray[]>();
  const faces: FaceChunk[] = [];
  for await (const chunk of chunks) {
    if (chunk.kind === 'faces') {
      faces.push(chunk);
      continue;
    }
    positionParts.push(chunk.positions);
    if (chunk.color) colorParts.push(chunk.color);
    for (const [name, values] of chunk.attributes) {
      const parts = attributeParts.get(name);
      if (parts) parts.push(values);
      else attributeParts.set(name, [values]);
    }
  }

  const positions = drain(positionParts);
  const entries: [string, AttributeArray][] = colorParts.length > 0 ? [['color', toColor8(drain(colorParts))]] : [];
  for (const [name, parts] of attributeParts) entries.push([name, drain(parts)]);
  // Unlike assignment, fromEntries makes an ordinary property of a field that a file calls __proto__.
  const attributes = Object.fromEntries(entries);
  if (faces.length === 0) return { positions, attributes };

  const triangles = faces.map(({ corners, sizes }) => (sizes ? triangulate(positions, corners, sizes) : corners));
  return { positions, indices: drain(triangles), attributes };
}

/** Joins arrays in the type of the last, which is the widest. Empties `parts`, so only one column is ever held twice. */
function drain<T extends AttributeArray>(parts: T[]): T {
  if (parts.length === 1) return parts[0];
  const Joined = parts[parts.length - 1].constructor as new (length: number) => T;
  const joined = new Joined(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts.splice(0)) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}
