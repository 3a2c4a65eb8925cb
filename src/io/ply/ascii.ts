import { type ByteReader, endsEarly } from '../byte-reader.js';
import type { Chunk, VertexChunk } from '../chunk.js';
import type { FaceSink } from '../faces.js';
import { FLOAT32, FLOAT64 } from '../scalars.js';
import { quoted } from '../text.js';
import { TextScanner } from '../text-scanner.js';
import type { AttributeArray } from '../types.js';
import { faceSink } from './faces.js';
import { type Element, nounOf, type PlyHeader } from './header.js';
import { type Target, vertexChunk } from './vertices.js';

/** Each row must be a line of its own: otherwise one missing number would silently shift all that follow. */
export async function* readAscii(reader: ByteReader, header: PlyHeader): AsyncGenerator<Chunk, void> {
  const text = new TextScanner(reader, header.lines + 1);
  for (const element of header.elements) {
    const vertices = element === header.vertex ? new VertexParser(text, header) : undefined;
    const faces =
      element.corners && faceSink(element, header.vertex.count, (problem, code) => text.error(problem, code));
    let done = 0;
    do {
      const left = element.count - done;
      if (left > 0 && !(await text.load())) throw text.error(endsEarly(element.count, done, nounOf(element)));
      done += vertices ? vertices.parse(left) : parseRows(text, element, left, faces);
      const chunk = (vertices ?? faces)?.take();
      if (chunk) yield chunk;
    } while (done < element.count);
  }
  while (await text.load()) {
    if (!text.nextLine()) continue;
    // Trailing remarks and padding are harmless, but more numbers mean that a count in the header is too low.
    if (/^[+-]?\.?\d/.test(text.word()))
      throw text.error('the file goes on after all the rows that the header promises');
    return;
  }
}

/** Reads up to `most` rows from the loaded block, keeping only their corners. Returns how many. */
function parseRows(text: TextScanner, { properties, corners }: Element, most: number, faces?: FaceSink): number {
  let rows = 0;
  for (; rows < most && text.nextLine(); rows++) {
    for (const property of properties) {
      if (faces && property === corners) {
        const length = listLength(text);
        faces.begin(length);
        for (let i = 0; i < length; i++) faces.add(text.number());
      } else if (property.lengthType) {
        skipList(text);
      } else {
        text.number();
      }
    }
    text.endLine();
  }
  return rows;
}

function listLength(text: TextScanner): number {
  const length = text.number();
  if (length < 0 || !Number.isInteger(length)) throw text.error(`a list has length ${length}`);
  return length;
}

function skipList(text: TextScanner): void {
  for (let left = listLength(text); left > 0; left--) text.number();
}

/** Parses vertices into a table of float64, from which each chunk's arrays are then cut. */
class VertexParser {
  private readonly text: TextScanner;
  private readonly header: PlyHeader;
  /** For each property, 1 from the first `float` whose text held more than float32 can. */
  private readonly wide: Uint8Array;
  private table = new Float64Array(0);
  private rows = 0;

  constructor(text: TextScanner, header: PlyHeader) {
    this.text = text;
    this.header = header;
    this.wide = new Uint8Array(header.vertex.properties.length);
  }

  /** Reads up to `most` rows from the loaded block, and returns how many. */
  parse(most: number): number {
    const { text, wide } = this;
    const { properties } = this.header.vertex;
    const width = properties.length;
    // A number and its separator take two bytes at least.
    const room = Math.min(most * width, Math.ceil(text.unread / 2));
    if (room > this.table.length) this.table = new Float64Array(room);
    const { table } = this;
    let rows = 0;
    for (; rows < most && text.nextLine(); rows++) {
      for (let i = 0; i < width; i++) {
        const { name, type, lengthType } = properties[i];
        if (lengthType) {
          skipList(text);
          continue;
        }
        const value = text.number();
        table[rows * width + i] = value;
        if (type === FLOAT32) {
          if (wide[i] === 0 && !text.fitsFloat32(value)) wide[i] = 1;
        } else if (type.range && !(Number.isInteger(value) && value >= type.range[0] && value <= type.range[1])) {
          throw text.error(`${quoted(name)} is ${value}; expected an integer from ${type.range.join(' to ')}`);
        }
      }
      text.endLine();
    }
    this.rows = rows;
    return rows;
  }

  /** The rows of the last `parse`. */
  take(): VertexChunk {
    return vertexChunk(this.header.plan, (target) => this.cut(target));
  }

  private cut({ fields, type }: Target): AttributeArray {
    const { table, wide } = this;
    const { array } = fields.some(({ index }) => wide[index]) ? FLOAT64 : type;
    const step = fields.length;
    const width = wide.length;
    // Gathering as float64 and converting in one call keeps this loop to a single array type.
    const values = new Float64Array(this.rows * step);
    fields.forEach(({ index }, first) => {
      for (let i = first, at = index; i < values.length; i += step, at += width) values[i] = table[at];
    });
    if (array === Float64Array) return values;
    const converted = new array(values.length);
    converted.set(values);
    return converted;
  }
}
