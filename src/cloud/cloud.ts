import type { UpAxis } from '../camera/index.js';
import { object, oneOf, typeOf } from '../core/check.js';
import { bad, grouped } from '../core/errors.js';
import { nameOf } from '../io/bytes/file-name.js';
import { relay } from '../io/geometry/collect.js';
import type { LasHeader } from '../io/geometry/las/header.js';
import { decodeRecords } from '../io/geometry/las/points.js';
import { readLasHeader, readLasRecords } from '../io/geometry/read.js';
import { sightOf } from '../io/geometry/sight.js';
import { readTraits } from '../io/geometry/traits.js';
import {
  type FileFormat,
  type FileGeometry,
  type FileSource,
  type GeometryChunk,
  type ReadChunksOptions,
  type ReadOptions,
  readChunks,
  readGeometry,
  readLasMetadata,
} from '../io/index.js';
import { checkCloudGeometry, checkFunction } from './check.js';
import { guessUp } from './guess.js';
import { LazPasses, lazPasses } from './laz-passes.js';
import {
  decodeKeepingRecords,
  lasFiles,
  type Part,
  type RecordPass,
  recordPasses,
  withheldTallies,
} from './records.js';

/** Points that can be read any number of times, a chunk at a time. */
export interface Cloud {
  /** What messages call it. */
  readonly name: string;
  /** The axis that points up, as far as the file tells. */
  readonly up: UpAxis;
  /** The names of its attributes. */
  readonly attributes: readonly string[];
  /** Whether any chunk's positions may be float64. */
  readonly float64: boolean;
  /** The withheld points that the last whole pass left out. */
  readonly withheld: number;
  /** The points that the last pass skipped, unread. Any withheld ones among them are not counted. */
  readonly skipped?: number;
  /** Its files in order, if it has several. */
  readonly tiles?: readonly CloudTile[];
  /**
   * One pass over the points, in order. `task` goes to `onProgress`. Given `attributes`, chunks may lack the others.
   * Given a view, it may skip the nodes of COPC as `readChunks` does, and tiles whose header puts them out of sight.
   */
  chunks(
    task?: string,
    attributes?: readonly string[],
    part?: Pick<ReadChunksOptions, 'view' | 'detail'>,
  ): AsyncIterable<GeometryChunk>;
  /** The whole of it with its triangles, or nothing if it has none. Points alone are never held whole. */
  mesh(): Promise<FileGeometry | undefined>;
}

/** One of a cloud's several files. */
export interface CloudTile {
  /** That file alone, with all its attributes, and with indices from 0. */
  readonly cloud: Cloud;
  /** From the header of LAS or LAZ. Of another format, it is there once a pass has read the file. */
  readonly count?: number;
  /** The bounds that the header of LAS or LAZ states, which may be wrong. */
  readonly min?: readonly number[];
  readonly max?: readonly number[];
}

/** A file's cloud, and what joining it to others takes. */
export interface OpenFile {
  cloud: Cloud;
  header: LasHeader | undefined;
  /** The header's bounds, least and then greatest, unless the first points prove them wrong. */
  box: number[] | undefined;
  /** The type of each attribute's array. */
  types: Map<string, string>;
}

/** What `openCloud` opened, or geometry in memory. */
export type CloudInput = Cloud | FileGeometry;

export interface OpenCloudOptions extends Omit<ReadOptions, 'onProgress'> {
  /** Keeps the points that a LAS file flags as withheld. By default their x is NaN: no view sees them, no index moves. */
  keepWithheld?: boolean;
  /** Called through each pass, with the share of it that is done and a word for its task, such as `'Framing'`. */
  onProgress?(share: number, task: string): void;
}

/** Only the file's start is read now. Each warning is given once, by the first pass. */
export async function openFile(
  source: Exclude<FileSource, ReadableStream>,
  options: OpenCloudOptions,
): Promise<OpenFile> {
  if (typeOf(source) === 'ReadableStream') {
    throw bad('source', 'is a stream, but a cloud is read more than once; give a Blob or bytes');
  }
  const { onProgress, onWarning, keepWithheld, ...reading } = object(options, 'options');
  if (onProgress !== undefined) checkFunction(onProgress, 'options.onProgress');
  if (onWarning !== undefined) checkFunction(onWarning, 'options.onWarning');
  oneOf(keepWithheld, 'options.keepWithheld', [false, true]);
  const warned = new Set<string>();
  const watched = (task: string): ReadOptions => ({
    ...reading,
    onProgress: (done, total) => onProgress?.(total ? done / total : 1, task),
    onWarning(message: string): void {
      if (!warned.has(message)) onWarning?.(message);
      warned.add(message);
    },
  });
  const start = readChunks(source, reading);
  const { value: first } = await start.next();
  await start.return();
  const head = first ?? (await readGeometry(source, reading));
  const { format, mayHaveFaces, mayWiden } = await readTraits(source, reading);
  for (const name of reading.attributes ?? []) {
    if (Object.hasOwn(head.attributes, name)) continue;
    throw bad('attributes', `names ${JSON.stringify(name)}, which ${nameOf(source, reading.name)} does not have`);
  }
  const withholds = !keepWithheld && flagsWithheld(format);
  // Every pass over a LAS or LAZ file starts here.
  const passes = flagsWithheld(format)
    ? new LazPasses({
        signal: reading.signal,
        onProgress,
        header: () => readLasHeader(source, reading.name),
        read: (task, part, sight) => readLasRecords(source, watched(task), part, sight),
        async *chunksOf(batches, names = reading.attributes): AsyncIterable<GeometryChunk> {
          for await (const chunk of relay(decodeRecords(batches, names && [...names, 'withheld']))) {
            if (withholds) withhold(chunk);
            yield chunk;
          }
        },
      })
    : undefined;
  const header = passes && (await readLasHeader(source, reading.name));
  const records: RecordPass | undefined =
    passes &&
    header &&
    async function* (task, attributes, part = {}): ReturnType<RecordPass> {
      const sight = sightOf(part);
      let count = 0;
      for await (const batch of sight && header.copc
        ? passes.part(task, attributes, sight)
        : passes.whole(task, attributes)) {
        count += batch.count;
        yield batch;
      }
      cloud.skipped = header.count - count;
    };
  const cloud = {
    name: reading.name ?? (source as Partial<File>).name ?? 'the file',
    up: guessUp(head),
    attributes: Object.keys(head.attributes),
    float64: mayWiden || head.positions instanceof Float64Array,
    withheld: 0,
    skipped: 0,
    async *chunks(task = 'Reading', attributes?: readonly string[], part?: Part): AsyncIterable<GeometryChunk> {
      const wanted = checkAttributes(cloud, attributes) ?? reading.attributes;
      const names = wanted && withholds ? [...wanted, 'withheld'] : wanted;
      let withheld = 0;
      for await (const chunk of records
        ? relay(
            names
              ? decodeRecords(records(task, names, part), names)
              : decodeKeepingRecords(records(task, undefined, part)),
          )
        : readChunks(source, watched(task))) {
        if (withholds) withheld += withhold(chunk);
        yield chunk;
      }
      cloud.withheld = withheld;
    },
    mesh: async () => (mayHaveFaces ? meshOf(await readGeometry(source, watched('Reading'))) : undefined),
  };
  if (records) recordPasses.set(cloud, records);
  if (records)
    lasFiles.set(cloud, async () => [{ ...(await readLasMetadata(source, reading)), whole: !reading.attributes }]);
  if (passes) lazPasses.set(cloud, passes);
  if (withholds) withheldTallies.set(cloud, (withheld) => Object.assign(cloud, { withheld }));
  const types = new Map(Object.entries(head.attributes).map(([name, values]) => [name, typeOf(values)]));
  return { cloud, types, header, box: header && boxAround(head.positions, header) };
}

/** Writers may take the bounds before they round the points, so there is a margin of the scale. */
function boxAround(positions: Float32Array | Float64Array, { min, max, scale }: LasHeader): number[] | undefined {
  const box = [...min, ...max].map((side, i) => side + (i < 3 ? -1 : 1) * Math.abs(scale[i % 3]));
  for (let at = 0; at < positions.length; at++) {
    if (!(positions[at] >= box[at % 3] && positions[at] <= box[3 + (at % 3)])) return undefined;
  }
  return box;
}

/** A whole file in memory, with the points that `openFile` would give. `onWarning` is told of any withheld ones. */
export async function readFile(
  source: FileSource,
  options: ReadOptions & Pick<OpenCloudOptions, 'keepWithheld'>,
): Promise<FileGeometry> {
  const { keepWithheld, ...reading } = object(options, 'options');
  if (oneOf(keepWithheld, 'options.keepWithheld', [false, true])) return readGeometry(source, reading);
  const [start, whole] = typeOf(source) === 'ReadableStream' ? (source as ReadableStream).tee() : [source, source];
  const traits = readTraits(start, reading);
  if (
    Array.isArray(reading.attributes) &&
    (await traits.then(
      ({ format }) => flagsWithheld(format),
      () => false,
    ))
  ) {
    reading.attributes = [...reading.attributes, 'withheld'];
  }
  // Together, so that a failure releases both branches of a stream.
  const [geometry, { format }] = await Promise.all([readGeometry(whole, reading), traits]);
  const count = flagsWithheld(format) ? withhold(geometry) : 0;
  const points = count === 1 ? '1 withheld point is' : `${grouped(count)} withheld points are`;
  if (count > 0) reading.onWarning?.(`${nameOf(source, reading.name)}: ${points} left out`);
  return geometry;
}

/** Names of the cloud's attributes, if any are given. */
export function checkAttributes(
  cloud: Pick<Cloud, 'name' | 'attributes'>,
  names: readonly string[] | undefined,
): readonly string[] | undefined {
  if (names === undefined || (Array.isArray(names) && names.every((name) => cloud.attributes.includes(name))))
    return names;
  throw bad('attributes', `must be an array of those that ${cloud.name} has: ${cloud.attributes.join(', ') || 'none'}`);
}

export function flagsWithheld(format: FileFormat): boolean {
  return format === 'las' || format === 'laz';
}

/** Takes the flagged points out of every view, and counts them. */
function withhold({ positions, attributes: { withheld } }: FileGeometry): number {
  let count = 0;
  for (let i = 0; withheld && i < withheld.length; i++) {
    if (!withheld[i]) continue;
    positions[3 * i] = NaN;
    count++;
  }
  return count;
}

function meshOf(geometry: FileGeometry): FileGeometry | undefined {
  return geometry.indices?.length ? geometry : undefined;
}

export function asCloud(input: CloudInput): Cloud {
  if (typeof (object(input, 'cloud') as Cloud).chunks === 'function') return input as Cloud;
  const geometry = checkCloudGeometry(input as FileGeometry, 'cloud');
  const { positions, attributes } = geometry;
  return {
    name: 'the cloud',
    up: guessUp(geometry),
    attributes: Object.keys(attributes).filter((name) => attributes[name]),
    float64: typeOf(positions) === 'Float64Array',
    withheld: 0,
    async *chunks(): AsyncIterable<GeometryChunk> {
      yield { first: 0, positions, attributes };
    },
    mesh: async () => meshOf(geometry),
  };
}
