import { grouped, invalid } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { FLOAT64 } from '../../bytes/scalars.js';
import { quoted } from '../../text/characters.js';
import { AXES, checkedNames, givenNames } from '../table/names.js';
import { type NpyHeader, product, type Value } from './header.js';

/** How an array is taken as points. */
export interface Layout {
  count: number;
  /** The bytes of a point, and its wanted values, with their offsets as if it were in one piece. */
  stride: number;
  values: Value[];
  /** Whether all points' first values come before their second ones. */
  planar: boolean;
}

/** Index, x, y, depth and w, as `writeNpy` has them. */
const PROJECTED_WIDTH = 5;

export function layoutOf(reader: ByteReader, header: NpyHeader, columns: readonly string[] | undefined): Layout {
  if (columns && columns.length > LIMITS.fields) {
    throw invalid(`options.columns has more than the limit of ${grouped(LIMITS.fields)} names`, 'columns');
  }
  const { shape, fortran, values, itemBytes, structured } = header;
  const given = columns && givenNames(columns);
  const ask = (problem: string): Error => reader.error(problem, reader.position, 'invalid-file', 'columns');
  const counted = (lengths: number[]): number => {
    if (product(lengths) > LIMITS.vertices) {
      throw header.fail(`there are more than the limit of ${grouped(LIMITS.vertices)} vertices`, 'limit-exceeded');
    }
    if (fortran && lengths.filter((length) => length > 1).length > 1) {
      reader.warn('the array is in Fortran order, so its points are numbered with the first index running fastest');
    }
    return product(lengths);
  };

  if (structured) {
    const own = values.map(({ name }) => name);
    const listed = `the fields ${quoted(own.join(', '))}`;
    if (given && given.length !== own.length) {
      throw ask(`${listed} hold ${own.length} numbers, but the columns option has ${given.length} names`);
    }
    const names =
      given ?? checkedNames(own, (problem) => ask(`the dtype ${problem}; name ${listed} in the columns option`));
    const named = values.flatMap((value, i) => (names[i] ? { ...value, name: names[i] } : []));
    return { count: counted(shape), stride: itemBytes, values: named, planar: false };
  }

  const has = `the array has the shape (${shape.join(', ')})`;
  if (shape.length < 2) throw header.fail(`${has}; reshape it to a row for each point`);
  const names = given ?? AXES;
  const inRows = shape.at(-1) === names.length;
  if (!inRows && shape[0] !== given?.length) {
    if (given) throw ask(`${has}, but the columns option has ${given.length} names`);
    if (isProjected(reader, header)) {
      const what = "and seems to hold projected points: index, x, y, depth and w, as clipspace's own output does";
      throw ask(`${has}, ${what}; give the file that they came from, or name the values in the columns option`);
    }
    const example = shape[0] === 3 ? 'x, y, z if each column is a point' : 'x, y, z, intensity';
    throw ask(`${has}; name the values of a point in the columns option, such as ${example}`);
  }
  return {
    count: counted(inRows ? shape.slice(0, -1) : shape.slice(1)),
    stride: names.length * itemBytes,
    values: names.flatMap((name, i) => (name ? { ...values[0], name, offset: i * itemBytes } : [])),
    planar: inRows === fortran,
  };
}

/** Whether the rows in the reader's window start with rising whole numbers. */
function isProjected(reader: ByteReader, { shape, fortran, values: [{ type }] }: NpyHeader): boolean {
  if (fortran || type !== FLOAT64 || shape.length !== 2 || shape[1] !== PROJECTED_WIDTH) return false;
  const stride = PROJECTED_WIDTH * type.size;
  const view = reader.view();
  const length = Math.min(Math.floor(view.byteLength / stride), 64);
  const indices = Array.from({ length }, (_, row) => view.getFloat64(row * stride, true));
  return indices.every((index, row) => Number.isInteger(index) && index > (indices[row - 1] ?? -1));
}
