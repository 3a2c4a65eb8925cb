import { grouped, invalid } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS, recordsPerBlock, SIGNATURE_BYTES } from '../../bytes/limits.js';
import { FLOAT32 } from '../../bytes/scalars.js';
import { isText } from '../../text/encoding.js';
import type { ReadOptions } from '../../types.js';
import type { Chunk, Format } from '../chunk.js';
import { type Field, readColumns } from '../shared/columns.js';
import { type Assemble, assemblerOf, type NamedField } from '../shared/fields.js';
import { givenNames } from '../table/names.js';
import {
  COLORED,
  CONVINCING,
  Evidence,
  KITTI,
  type Layout,
  NUSCENES,
  RULED_OUT,
  TYPICAL,
  UNUSUAL,
} from './evidence.js';

/** Bare little-endian float32 with no header, as in the lidar sweeps of KITTI and nuScenes. */
export const sweep: Format = {
  label: 'KITTI, nuScenes',
  names: ['bin', 'kitti', 'nuscenes'],
  up: 'z',
  takes: ['columns'],
  matches(start: Uint8Array, { bareName }: ByteReader): boolean {
    if (/\.bin$/i.test(bareName)) return !isText(start) || start.some((byte) => byte > 127);
    if (isText(start)) return false;
    const evidence = new Evidence(start);
    return isColored(evidence) || [KITTI, NUSCENES].some((layout) => evidence.of(layout) === CONVINCING);
  },
  read,
};

/** What is read, and what to tell the caller if that is not certain. */
interface Choice {
  label?: string;
  columns: readonly string[];
  doubt?: string;
}

const NAME_THEM = 'name the floats of a point in the columns option, such as x, y, z, intensity';

async function* read(reader: ByteReader, options: ReadOptions = {}): AsyncGenerator<Chunk, void> {
  const { label, columns, doubt } = choose(reader, options);
  const stride = FLOAT32.size * columns.length;
  const checkEnd = (size: number): void => {
    if (size % stride === 0) return;
    const points = `${grouped(Math.floor(size / stride))} ${label ? `${label} ` : ''}points of ${stride} bytes`;
    const problem = `the file ends within a point, after ${points}; it is cut, or its points have other columns`;
    throw reader.endError(problem, 'columns');
  };
  if (reader.size !== undefined) checkEnd(reader.size);
  if (doubt) reader.warn(doubt);
  const fields = columns.flatMap((name, i) => (name === '' ? [] : { name, type: FLOAT32, offset: FLOAT32.size * i }));
  const assemble = assemblerOf(fields) as Assemble<NamedField & Field>;
  const most = recordsPerBlock(stride);
  do {
    if (!(await reader.fill(most * stride))) checkEnd(reader.position + reader.bytes.length);
    const count = Math.min(most, Math.floor(reader.bytes.length / stride));
    const records = { view: reader.view(), count, stride, little: true };
    reader.advance(count * stride);
    yield assemble((group, type) => readColumns(records, group, type));
  } while (await reader.fill(1));
}

/** The options decide, then the name, then the values. */
function choose(reader: ByteReader, { columns, format }: ReadOptions): Choice {
  const evidence = new Evidence(reader.bytes.subarray(0, SIGNATURE_BYTES));
  if (columns && columns.length > LIMITS.fields) {
    throw invalid(`options.columns has more than the limit of ${grouped(LIMITS.fields)} names`, 'columns');
  }
  const byName = /\.pcd\.bin$/i.test(reader.bareName) ? NUSCENES : undefined;
  const named = format === 'kitti' ? KITTI : format === 'nuscenes' ? NUSCENES : byName;
  const told = columns ? { columns: givenNames(columns) } : named;
  if (!told) return fromValues(reader, evidence);
  const { length } = told.columns;
  const shown = evidence.refutes(length) && evidence.width();
  return {
    ...told,
    doubt: shown ? `it is read as ${length} floats a point, but its values suggest ${shown}` : undefined,
  };
}

function isColored(evidence: Evidence): boolean {
  return evidence.of(COLORED) === CONVINCING && evidence.confirms(COLORED.columns.length);
}

/** The size only parts layouts that the values leave equal, so that a cut file is seen to be cut. */
function fromValues(reader: ByteReader, evidence: Evidence): Choice {
  const guess = (layout: Layout): Choice => ({
    ...layout,
    doubt: `its floats are taken as ${layout.columns.join(', ')}, which nothing proves; if that is wrong, name the columns`,
  });
  if (isColored(evidence)) return guess(COLORED);

  const size = reader.size ?? (reader.bytes.length < SIGNATURE_BYTES ? reader.bytes.length : undefined);
  const fits = ({ columns }: Layout): boolean => size === undefined || size % (FLOAT32.size * columns.length) === 0;
  const ask = (problem: string): Error => reader.error(`${problem}; ${NAME_THEM}`, 0, 'invalid-file', 'columns');
  // So few points that they may look typical by chance tell no more than unusual ones.
  const [four, five] = [KITTI, NUSCENES].map((each) => evidence.of(each)).map((of) => (of === TYPICAL ? UNUSUAL : of));
  if (four === RULED_OUT && five === RULED_OUT) {
    const width = evidence.width();
    throw ask(
      `the values are not those of a KITTI or nuScenes sweep${width ? `, and suggest ${width} floats a point` : ''}`,
    );
  }
  if (four === five && fits(KITTI) === fits(NUSCENES)) {
    if (!fits(KITTI))
      throw ask('the file ends within a point, whether points have 4 floats or 5, so it is cut or has another number');
    const choice = "set the format option to 'kitti' (4 floats a point) or 'nuscenes' (5)";
    throw reader.error(`the size and the values suit both KITTI and nuScenes; ${choice}`, 0, 'invalid-file', 'format');
  }
  const layout = (four === five ? fits(KITTI) : four > five) ? KITTI : NUSCENES;
  if (evidence.confirms(layout.columns.length)) return layout;
  if (evidence.of(layout) === UNUSUAL && evidence.of(COLORED) >= TYPICAL && fits(COLORED)) {
    throw ask(`the values suit x, y, z and a colour better than a ${layout.label} sweep`);
  }
  return guess(layout);
}
