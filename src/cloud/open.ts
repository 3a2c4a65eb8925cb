// One file or several, as one cloud.
import { object, typeOf } from '../core/check.js';
import { bad } from '../core/errors.js';
import { readLasHeader } from '../io/geometry/read.js';
import { readTraits } from '../io/geometry/traits.js';
import type { FileGeometry, FileSource, ReadOptions } from '../io/index.js';
import { checkFunction } from './check.js';
import { type Cloud, flagsWithheld, type OpenCloudOptions, type OpenFile, openFile, readFile } from './cloud.js';
import { commonAttributes, commonUp, compareSystems, joinGeometry, type NamedGeometry } from './join.js';
import { joinFiles } from './tiles.js';

/** A file that can be read more than once. */
export type CloudSource = Exclude<FileSource, ReadableStream>;

/** One of several files, with what is its own. */
export interface CloudFile extends Pick<ReadOptions, 'name' | 'resolve'> {
  source: CloudSource;
}

type Several = Iterable<CloudSource | CloudFile>;

interface Part extends CloudFile {
  name: string;
  /** Its bytes, and those of the files before it. */
  size: number;
  before: number;
}

function isSeveral(source: unknown): source is Several {
  return typeof source === 'object' && Symbol.iterator in Object(source) && !ArrayBuffer.isView(source);
}

function* partsOf(several: Several, options: ReadOptions | OpenCloudOptions): Iterable<Part> {
  for (const key of ['onProgress', 'onWarning'] as const) {
    if (object(options, 'options')[key] !== undefined) checkFunction(options[key], `options.${key}`);
  }
  let [count, before] = [0, 0];
  for (const each of several) {
    const field = `source[${count++}]`;
    const { source, name, resolve } = ('source' in object(each, field) ? each : { source: each }) as CloudFile;
    const size = (object(source, field) as Blob).size ?? (source as ArrayBuffer).byteLength;
    if (typeof size !== 'number') throw bad(field, `is of type ${typeOf(source)}; expected a Blob or bytes`);
    yield { source, name: name ?? (source as Partial<File>).name ?? `file ${count}`, resolve, size, before };
    before += size;
  }
  if (count === 0) throw bad('source', 'is empty; expected one file or more');
}

function totalOf(parts: Iterable<Part>): number {
  return [...parts].reduce((sum, { size }) => sum + size, 0);
}

/**
 * Opens a file, or several as one cloud, for the jobs that stream it. Only the start of each is read now. Each warning
 * is given once. Indices run on from file to file, in the order given.
 */
export async function openCloud(source: CloudSource | Several, options: OpenCloudOptions = {}): Promise<Cloud> {
  if (!isSeveral(source)) return (await openFile(source, options)).cloud;
  const parts = [...partsOf(source, options)];
  const total = totalOf(parts);
  const files: OpenFile[] = [];
  for (const { source, name, resolve = options.resolve, size, before } of parts) {
    const onProgress = (share: number, task: string): void =>
      options.onProgress?.((before + share * size) / total, task);
    files.push(await openFile(source, { ...options, name, resolve, onProgress }));
  }
  return files.length === 1
    ? files[0].cloud
    : joinFiles(files, options.name, (message) => options.onWarning?.(message));
}

/** A whole file in memory, or several as one, with the points that `openCloud` would give. `onWarning` is told of any withheld ones. */
export async function readCloud(
  source: FileSource | Several,
  options: ReadOptions & Pick<OpenCloudOptions, 'keepWithheld'> = {},
): Promise<FileGeometry> {
  if (!isSeveral(source)) return readFile(source, options);
  const parts = partsOf(source, options);
  // Any other iterable is asked for a file only when the one before has been read.
  const total = Array.isArray(source) ? totalOf(partsOf(source, options)) : undefined;
  const files: NamedGeometry[] = [];
  const systems: { name: string; system?: string }[] = [];
  for (const { source, name, resolve = options.resolve, before } of parts) {
    const onProgress = (read: number): void => options.onProgress?.(before + read, total);
    const geometry = await readFile(source, { ...options, name, resolve, onProgress });
    files.push({ ...geometry, name });
    const { format } = await readTraits(source, { format: options.format, columns: options.columns, name });
    if (flagsWithheld(format)) systems.push({ name, system: (await readLasHeader(source, name)).systemName });
  }
  if (files.length === 1) {
    const [{ name, ...geometry }] = files;
    return geometry;
  }
  const warn = (message: string): void => options.onWarning?.(message);
  compareSystems(systems, warn);
  const names = files.map(({ name, attributes }) => ({ name, attributes: Object.keys(attributes) }));
  return joinGeometry(files, commonAttributes(names, warn), commonUp(files, warn));
}
