import { grouped } from '../../../core/errors.js';
import { FLOAT32, INT8, INT16, type Scalar, UINT8, UINT16, UINT32 } from '../../bytes/scalars.js';
import type { AttributeArray } from '../../types.js';
import { readColumns } from '../shared/columns.js';
import type { Buffers } from './buffers.js';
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

/** An accessor's values where a decoder gives them, in place of a buffer view. */
export interface Unpacked {
  values: AttributeArray;
  count: number;
  width: number;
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

export type Shape = keyof typeof WIDTHS;

/** The accessor that `owner[key]` refers to, which must have one of `shapes`. */
export async function accessorOf(
  owner: Entry,
  key: string,
  shapes: Shape[],
  buffers: Buffers,
  unpacked?: Unpacked,
): Promise<Accessor> {
  const entry = owner.link(key, 'accessors');
  const shape = shapes.find((known) => known === entry.get('type'));
  if (!shape) throw owner.error(key, `needs an accessor of type ${shapes.join(' or ')}`);
  const width = WIDTHS[shape];
  if (unpacked && unpacked.width !== width) {
    throw owner.error(key, `is a ${shape}, but its compressed data has ${unpacked.width} components`);
  }
  const count = unpacked?.count ?? entry.whole('count');
  const type = componentOf(entry);
  const divisor = entry.get('normalized') === true ? type.range?.[1] : undefined;
  const base = !unpacked && entry.has('bufferView') ? await stored(entry, type, count, width, buffers) : undefined;
  const patch = entry.has('sparse')
    ? await sparsePatch(entry.object('sparse'), type, count, width, buffers)
    : undefined;
  return {
    path: entry.path,
    count,
    width,
    narrow: !divisor && type !== UINT32,
    full: divisor ? 1 : (type.range?.[1] ?? 1),
    read(): AttributeArray {
      const values = unpacked?.values.slice() ?? base?.() ?? new type.array(count * width);
      patch?.(values);
      return divisor ? new Float64Array(values).map((value) => Math.max(value / divisor, -1)) : values;
    },
  };
}

export function componentOf(entry: Entry): Scalar {
  const code = entry.whole('componentType');
  const type = COMPONENTS.get(code);
  if (!type) throw entry.error('componentType', `is ${code}; expected one of ${[...COMPONENTS.keys()].join(', ')}`);
  return type;
}

/** Checks that `count` elements lie in the entry's buffer view, and gives the function that reads them. */
async function stored(
  entry: Entry,
  type: Scalar,
  count: number,
  width: number,
  buffers: Buffers,
): Promise<() => AttributeArray> {
  const bufferView = entry.link('bufferView', 'bufferViews');
  const bytes = await buffers.view(bufferView);
  const { length } = bytes;

  const size = width * type.size;
  const stride = bufferView.whole('byteStride', 0) || size;
  if (stride < size) throw bufferView.error('byteStride', `is ${stride}, but an element has ${size} bytes`);
  const offset = entry.whole('byteOffset', 0);
  const room = Math.max(Math.floor((length - offset - size) / stride) + 1, 0);
  if (count > room) {
    throw entry.fail(`${entry.path} promises ${grouped(count)} elements, but its buffer view holds ${grouped(room)}`);
  }
  return () => {
    const view = new DataView(bytes.buffer, bytes.byteOffset, length);
    const fields = Array.from({ length: width }, (_, i) => ({ type, offset: offset + i * type.size }));
    return readColumns({ view, count, stride, little: true }, fields, type);
  };
}

async function sparsePatch(
  sparse: Entry,
  type: Scalar,
  total: number,
  width: number,
  buffers: Buffers,
): Promise<(values: AttributeArray) => void> {
  const count = sparse.whole('count');
  if (count > total) throw sparse.error('count', `is ${grouped(count)}, but the accessor has ${grouped(total)}`);
  const readPlaces = await stored(sparse.object('indices'), componentOf(sparse.object('indices')), count, 1, buffers);
  const readValues = await stored(sparse.object('values'), type, count, width, buffers);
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
