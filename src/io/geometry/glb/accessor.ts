import { grouped } from '../../../core/errors.js';
import { FLOAT32, INT8, INT16, type Scalar, UINT8, UINT16, UINT32 } from '../../bytes/scalars.js';
import type { AttributeArray } from '../../types.js';
import { readColumns } from '../shared/columns.js';
import type { Entry } from './entry.js';

/** An array of a glTF. Where it is stored, it is known to fit its buffer; nothing is allocated before `read`. */
export interface Accessor {
  path: string;
  count: number;
  /** Numbers in an element. */
  width: number;
  /** Whether float32 holds every value. */
  narrow: boolean;
  /** What stands for 1 in a colour. */
  full: number;
  /** The packed values, with sparse ones put in and normalised ones scaled. */
  read(): AttributeArray;
}

const COMPONENTS = new Map([
  [5120, INT8],
  [5121, UINT8],
  [5122, INT16],
  [5123, UINT16],
  [5125, UINT32],
  [5126, FLOAT32],
]);

const WIDTHS = { SCALAR: 1, VEC3: 3, VEC4: 4, MAT4: 16 };

/** The accessor that `owner[key]` refers to, which must have one of `shapes`. */
export function accessorOf(
  owner: Entry,
  key: string,
  shapes: (keyof typeof WIDTHS)[],
  binary: Uint8Array | undefined,
): Accessor {
  const entry = owner.link(key, 'accessors');
  const shape = shapes.find((known) => known === entry.get('type'));
  if (!shape) throw owner.error(key, `needs an accessor of type ${shapes.join(' or ')}`);
  const width = WIDTHS[shape];
  const count = entry.whole('count');
  const type = componentOf(entry);
  const divisor = entry.get('normalized') === true ? type.range?.[1] : undefined;
  const base = entry.has('bufferView') ? stored(entry, type, count, width, binary) : undefined;
  const patch = entry.has('sparse') ? sparsePatch(entry.object('sparse'), type, count, width, binary) : undefined;
  return {
    path: entry.path,
    count,
    width,
    narrow: !divisor && type !== UINT32,
    full: divisor ? 1 : (type.range?.[1] ?? 1),
    read(): AttributeArray {
      const values = base?.() ?? new type.array(count * width);
      patch?.(values);
      return divisor ? new Float64Array(values).map((value) => Math.max(value / divisor, -1)) : values;
    },
  };
}

function componentOf(entry: Entry): Scalar {
  const code = entry.whole('componentType');
  const type = COMPONENTS.get(code);
  if (!type) throw entry.error('componentType', `is ${code}; expected one of ${[...COMPONENTS.keys()].join(', ')}`);
  return type;
}

/** Checks that `count` elements lie in the entry's buffer view, and gives the function that reads them. */
function stored(entry: Entry, type: Scalar, count: number, width: number, binary?: Uint8Array): () => AttributeArray {
  const bufferView = entry.link('bufferView', 'bufferViews');
  const buffer = bufferView.link('buffer', 'buffers');
  if (buffer.has('uri')) {
    throw buffer.error('uri', 'is an external buffer, which is never opened; export a GLB that embeds its data');
  }
  if (!binary || buffer.path !== 'buffers[0]') throw buffer.fail(`the file has no binary chunk for ${buffer.path}`);
  const start = bufferView.whole('byteOffset', 0);
  const length = bufferView.whole('byteLength');
  if (start + length > binary.length) throw bufferView.fail(`${bufferView.path} runs past the end of its buffer`);

  const size = width * type.size;
  const stride = bufferView.whole('byteStride', 0) || size;
  if (stride < size) throw bufferView.error('byteStride', `is ${stride}, but an element has ${size} bytes`);
  const offset = entry.whole('byteOffset', 0);
  const room = Math.max(Math.floor((length - offset - size) / stride) + 1, 0);
  if (count > room) {
    throw entry.fail(`${entry.path} promises ${grouped(count)} elements, but its buffer view holds ${grouped(room)}`);
  }
  return () => {
    const view = new DataView(binary.buffer, binary.byteOffset + start, length);
    const fields = Array.from({ length: width }, (_, i) => ({ type, offset: offset + i * type.size }));
    return readColumns({ view, count, stride, little: true }, fields, type);
  };
}

function sparsePatch(
  sparse: Entry,
  type: Scalar,
  total: number,
  width: number,
  binary?: Uint8Array,
): (values: AttributeArray) => void {
  const count = sparse.whole('count');
  if (count > total) throw sparse.error('count', `is ${grouped(count)}, but the accessor has ${grouped(total)}`);
  const readPlaces = stored(sparse.object('indices'), componentOf(sparse.object('indices')), count, 1, binary);
  const readValues = stored(sparse.object('values'), type, count, width, binary);
  return (values) => {
    const replacements = readValues();
    readPlaces().forEach((place, i) => {
      if (place >>> 0 !== place || place >= total) {
        throw sparse.error('indices', `has ${place}, but the accessor has ${grouped(total)} elements`);
      }
      for (let k = 0; k < width; k++) values[place * width + k] = replacements[i * width + k];
    });
  };
}
