import type { UpAxis } from '../../../camera/types.js';
import { grouped } from '../../../core/errors.js';
import type { ByteReader, Fail } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import {
  FLOAT32,
  FLOAT64,
  INT8,
  INT16,
  INT32,
  INT64,
  type Scalar,
  UINT8,
  UINT16,
  UINT32,
  UINT64,
} from '../../bytes/scalars.js';
import { quoted } from '../../text/characters.js';
import { headerLines } from '../../text/header-lines.js';
import type { Assemble } from '../shared/fields.js';
import { type Element, nounOf, type Property } from './element.js';
import { type VertexField, vertexAssembler } from './vertices.js';

export interface PlyHeader {
  ascii: boolean;
  /** The byte order, if binary. */
  little: boolean;
  elements: Element[];
  vertex: Element;
  assemble: Assemble<VertexField>;
  lines: number;
  /** From the line `comment up y` or `comment up z`. */
  up?: UpAxis;
}

const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'] as const;

const TYPES: [Scalar, ...names: string[]][] = [
  [INT8, 'char', 'int8'],
  [UINT8, 'uchar', 'uint8'],
  [INT16, 'short', 'int16'],
  [UINT16, 'ushort', 'uint16'],
  [INT32, 'int', 'int32'],
  [UINT32, 'uint', 'uint32'],
  [INT64, 'int64'],
  [UINT64, 'uint64'],
  [FLOAT32, 'float', 'float32'],
  [FLOAT64, 'double', 'float64'],
];

/** Reads and checks the header, and leaves the reader at the first byte of data. */
export async function readHeader(reader: ByteReader): Promise<PlyHeader> {
  const lines = [...(await headerLines(reader, /^\s*end_header\s*$/i, 'end_header'))];
  const elements: Element[] = [];
  let encoding: string | undefined;
  let up: UpAxis | undefined;
  for (let line = 2; line < lines.length; line++) {
    const fail: Fail = (problem, code) => reader.lineError(problem, line, code);
    const [keyword, ...words] = lines[line - 1].text.trim().split(/\s+/);
    const kind = keyword.toLowerCase();
    if (kind === 'format') {
      encoding = ENCODINGS.find((known) => known === words[0]?.toLowerCase());
      if (!encoding) throw fail(`the format is ${quoted(words[0] ?? '')}; expected one of ${ENCODINGS.join(', ')}`);
    } else if (kind === 'element') {
      elements.push(parseElement(words, line, fail));
    } else if (kind === 'property') {
      const properties = elements.at(-1)?.properties;
      if (!properties) throw fail('a property comes before any element');
      if (properties.push(parseProperty(words, fail)) > LIMITS.fields) {
        throw fail(`an element has more than the limit of ${grouped(LIMITS.fields)} properties`, 'limit-exceeded');
      }
    } else if (kind === 'comment' && /^up [yz]$/i.test(words.join(' '))) {
      up = words[1].toLowerCase() as UpAxis;
    } else if (kind !== '' && !kind.startsWith('comment') && kind !== 'obj_info' && elements.length > 0) {
      // Some exporters sign a file with a bare line near the top. Further down it could be a damaged property.
      throw fail(`${quoted(keyword)} is not a PLY keyword`);
    }
  }

  if (!encoding) throw reader.lineError('the header has no format line', lines.length);
  const [vertex, second] = elements.filter(({ name }) => name === 'vertex');
  if (!vertex) throw reader.lineError('the header has no vertex element', lines.length);
  if (second) throw reader.lineError('there is a second vertex element', second.line);
  const assemble = vertexAssembler(vertex, reader);
  for (const element of elements) {
    if (element.count === 0 || (element.name !== 'face' && element.name !== 'tristrips')) continue;
    element.corners = element.properties.find((list) => list.lengthType && /^vertex_ind(ex|ices)$/i.test(list.name));
    if (!element.corners)
      throw reader.lineError(`the ${element.name} element has no vertex_indices list`, element.line);
  }
  // Records with no properties take no room, however many there are.
  const stored = elements.filter(({ properties }) => properties.length > 0);
  const [ascii, little] = [encoding === 'ascii', encoding === 'binary_little_endian'];
  return { ascii, little, elements: stored, vertex, assemble, lines: lines.length, up };
}

function parseElement(words: string[], line: number, fail: Fail): Element {
  if (words.length !== 2 || !/^\d+$/.test(words[1])) {
    throw fail(`an element is declared as ${quoted(words.join(' '))}; expected a name and a count`);
  }
  const element = { name: words[0].toLowerCase(), count: Number(words[1]), properties: [], line };
  if (element.count > LIMITS.vertices) {
    const problem = `the header promises more than the limit of ${grouped(LIMITS.vertices)} ${nounOf(element)}`;
    throw fail(problem, 'limit-exceeded');
  }
  return element;
}

function parseProperty(words: string[], fail: Fail): Property {
  const isList = words[0]?.toLowerCase() === 'list';
  const name = words.slice(isList ? 3 : 1).join(' ');
  if (!name) throw fail(`a property is declared as ${quoted(words.join(' '))}; expected a type and a name`);
  const typeOf = (word: string): Scalar => {
    const found = TYPES.find((entry) => entry.includes(word.toLowerCase()));
    if (!found) throw fail(`${quoted(word)} is not a PLY type`);
    return found[0];
  };
  return isList ? { name, lengthType: typeOf(words[1]), type: typeOf(words[2]) } : { name, type: typeOf(words[0]) };
}
