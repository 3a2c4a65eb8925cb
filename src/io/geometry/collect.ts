import { concat } from '../bytes/arrays.js';
import type { AttributeArray, Attributes, FileGeometry, GeometryChunk } from '../types.js';
import type { Chunk, FaceChunk } from './chunk.js';
import { peakOf, toColor8 } from './shared/color.js';
import { reunite } from './shared/room.js';
import { triangulate } from './shared/triangulate.js';

/** Joins the chunks of a file. */
export async function collect(chunks: AsyncIterable<Chunk>): Promise<FileGeometry> {
  const positionParts: (Float32Array | Float64Array)[] = [];
  const colorParts: AttributeArray[] = [];
  const attributeParts = new Map<string, AttributeArray[]>();
  const faces: FaceChunk[] = [];
  let up: FileGeometry['up'];
  for await (const chunk of chunks) {
    if (chunk.kind === 'faces') {
      faces.push(chunk);
      continue;
    }
    up = chunk.up;
    positionParts.push(chunk.positions);
    if (chunk.color) colorParts.push(chunk.color);
    for (const [name, values] of chunk.attributes) {
      const parts = attributeParts.get(name);
      if (parts) parts.push(values);
      else attributeParts.set(name, [values]);
    }
  }

  const positions = drain(positionParts);
  const attributes = attributesOf(
    colorParts.length > 0 ? toColor8(drain(colorParts)) : undefined,
    Array.from(attributeParts, ([name, parts]) => [name, drain(parts)]),
  );
  if (faces.length === 0) return { positions, attributes, ...(up && { up }) };

  const triangles = faces.map(({ corners, sizes }) => (sizes ? triangulate(positions, corners, sizes) : corners));
  return { positions, indices: drain(triangles), attributes, ...(up && { up }) };
}

/** Passes on the vertices of a file as they come. Colour is scaled by its peak so far. */
export async function* relay(
  chunks: AsyncIterable<Chunk>,
  seen: { peak: number } = { peak: 0 },
): AsyncGenerator<GeometryChunk, void> {
  let first = 0;
  for await (const chunk of chunks) {
    if (chunk.kind === 'faces' || chunk.positions.length === 0) continue;
    const { positions, color, up } = chunk;
    // Counted now, since the caller may transfer the arrays.
    const count = positions.length / 3;
    if (color) seen.peak = Math.max(seen.peak, peakOf(color));
    first = chunk.first ?? first;
    yield {
      first,
      positions,
      attributes: attributesOf(color && toColor8(color, seen.peak), chunk.attributes),
      ...(up && { up }),
    };
    first += count;
  }
}

function attributesOf(color: Uint8Array | undefined, others: Iterable<[string, AttributeArray]>): Attributes {
  // Unlike assignment, fromEntries makes an ordinary property of a field that a file calls __proto__.
  return Object.fromEntries(color ? [['color', color], ...others] : others);
}

/** Joins arrays in the type of the last, which is the widest. Empties `parts`, so only one column is ever held twice. */
function drain<T extends AttributeArray>(parts: T[]): T {
  const taken = parts.splice(0);
  // Even a single part is copied if it does not fill its buffer, which the caller may transfer.
  return reunite(taken) ?? concat(taken);
}
