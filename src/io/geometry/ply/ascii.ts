import { type ByteReader, endsEarly } from '../../bytes/byte-reader.js';
import { FLOAT64 } from '../../bytes/scalars.js';
import { quoted } from '../../text/characters.js';
import { TextScanner } from '../../text/text-scanner.js';
import type { Chunk } from '../chunk.js';
import type { FaceSink } from '../shared/faces.js';
import { TextColumns, type TextField } from '../shared/text-columns.js';
import { type Element, nounOf, type Property } from './element.js';
import { faceSink } from './faces.js';
import type { PlyHeader } from './header.js';

/** A vertex or face a line. */
export async function* readAscii(reader: ByteReader, header: PlyHeader): AsyncGenerator<Chunk, void> {
  const text = new TextScanner(reader, header.lines + 1);
  for (const element of header.elements) {
    const vertices = element === header.vertex ? new TextColumns(text, element.properties.map(textField)) : undefined;
    const faces =
      element.corners && faceSink(reader, element, header.vertex.count, (problem, code) => text.error(problem, code));
    let done = 0;
    do {
      const left = element.count - done;
      if (left > 0 && !(await text.load())) throw text.error(endsEarly(element.count, done, nounOf(element)));
      done += vertices ? vertices.parse(left) : parseLines(text, element, left, faces);
      const chunk = vertices ? header.assemble(vertices.gather) : faces?.take();
      if (chunk) yield chunk;
    } while (done < element.count);
  }
  while (await text.load()) {
    if (!text.nextLine()) continue;
    // Trailing remarks and padding are harmless, but more numbers mean that a count in the header is too low.
    const word = text.word();
    if (/^[+-]?\.?\d/.test(word)) throw text.error('the file goes on after all the rows that the header promises');
    if (/\P{C}/u.test(word))
      reader.warn(`the text from ${quoted(word)} on follows all that the header promises, and is not read`, text.line);
    return;
  }
}

/** Reads up to `most` lines from the loaded block, keeping only their corners. Returns how many. */
function parseLines(text: TextScanner, { properties, corners }: Element, most: number, faces?: FaceSink): number {
  let lines = 0;
  for (; lines < most && text.nextLine(); lines++) {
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
  return lines;
}

function listLength(text: TextScanner): number {
  const length = text.number();
  if (length < 0 || !Number.isInteger(length)) throw text.error(`a list has length ${length}`);
  return length;
}

/** Moves past a list, and gives its length. */
function skipList(text: TextScanner): number {
  const length = listLength(text);
  for (let i = 0; i < length; i++) text.number();
  return length;
}

function textField({ name, type, lengthType }: Property): TextField {
  return lengthType ? { name, type: FLOAT64, read: skipList } : { name, type, read: undefined };
}
