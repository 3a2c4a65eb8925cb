import { describe } from '../core/check.js';
import { bad, invalid } from '../core/errors.js';
import type { GeometryChunk } from '../io/index.js';
import { asCloud, type Cloud, type CloudInput, checkAttributes } from './cloud.js';
import { chunkRecords, lasFiles } from './records.js';

const NAME = 'classification';

/** The cloud without the points of these classes. Their x is NaN: no view sees them, and no index moves. */
export function hideClasses(input: CloudInput, classes: readonly number[]): Cloud {
  const cloud = asCloud(input);
  if (!Array.isArray(classes) || !classes.every(Number.isFinite)) {
    throw bad('classes', `is ${describe(classes)}; expected an array of finite numbers`);
  }
  if (classes.length === 0) return cloud;
  if (!cloud.attributes.includes(NAME)) throw invalid(`${cloud.name} has no ${NAME} to hide points by`, 'classes');
  const hidden = new Set(classes);
  const without = <T extends Pick<GeometryChunk, 'positions' | 'attributes'>>(geometry: T): T => {
    // A copy, since geometry in memory is the caller's.
    const positions = geometry.positions.slice();
    const values = geometry.attributes[NAME] ?? [];
    for (let i = 0; i < values.length; i++) if (hidden.has(values[i])) positions[3 * i] = NaN;
    const records = chunkRecords.get(geometry.positions);
    if (records) chunkRecords.set(positions, records);
    return { ...geometry, positions };
  };
  const { name, up, attributes, float64 } = cloud;
  const rest: Cloud = {
    name,
    up,
    attributes,
    float64,
    get withheld(): number {
      return cloud.withheld;
    },
    get skipped(): number | undefined {
      return cloud.skipped;
    },
    async *chunks(...[task, wanted, ...others]: Parameters<Cloud['chunks']>): AsyncIterable<GeometryChunk> {
      const names = checkAttributes(cloud, wanted);
      for await (const chunk of cloud.chunks(task, names && [...names, NAME], ...others)) yield without(chunk);
    },
    async mesh(): ReturnType<Cloud['mesh']> {
      const mesh = await cloud.mesh();
      return mesh && without(mesh);
    },
  };
  const files = lasFiles.get(cloud);
  if (files) lasFiles.set(rest, files);
  return rest;
}
