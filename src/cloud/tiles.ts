// Several open files as one cloud. A pass reads one after another, so it holds no more than it would of one.
import { ClipspaceError, grouped } from '../core/errors.js';
import { LIMITS } from '../io/bytes/limits.js';
import type { LasHeader } from '../io/geometry/las/header.js';
import { sightOf } from '../io/geometry/sight.js';
import type { AttributeArray, FileGeometry, GeometryChunk } from '../io/index.js';
import { type Cloud, type CloudTile, checkAttributes, type OpenFile } from './cloud.js';
import {
  commonAttributes,
  commonUp,
  compareSystems,
  joinGeometry,
  listed,
  mixedError,
  type NamedGeometry,
  type Warn,
} from './join.js';
import { lasFiles, type Part, type RecordPass, recordPasses, tiledRecords, withheldTallies } from './records.js';

function checkTotal(count: number, name: string): void {
  if (count <= LIMITS.vertices) return;
  const problem = `${name}: together there are more than the limit of ${grouped(LIMITS.vertices)} points`;
  throw new ClipspaceError('limit-exceeded', `${problem}; give fewer files at a time`);
}

/** For each file, whether a pass must read it. */
function neededFor(files: readonly OpenFile[], part: Part = {}): boolean[] {
  const sight = sightOf(part);
  return files.map(({ box }) => !sight || !box || sight.maySee(box));
}

function skippedIn(files: readonly OpenFile[], needed: readonly boolean[]): number {
  return files.reduce((sum, { cloud, header }, i) => sum + ((needed[i] ? cloud.skipped : header?.count) ?? 0), 0);
}

export function joinFiles(files: readonly OpenFile[], name: string | undefined, warn: Warn): Cloud {
  const clouds = files.map(({ cloud }) => cloud);
  const tiles: CloudTile[] = files.map(({ cloud, header }) => ({
    cloud,
    ...(header && { count: header.count, min: header.min, max: header.max }),
  }));
  compareSystems(
    files.map(({ cloud, header }) => ({ name: cloud.name, system: header?.systemName })),
    warn,
  );
  const attributes = commonAttributes(clouds, warn);
  const widened = attributes.filter((key) => files.some(({ types }) => types.get(key) !== files[0].types.get(key)));
  const joined = {
    name: name ?? listed(clouds),
    up: commonUp(clouds, warn) as Cloud['up'],
    attributes,
    float64: clouds.some(({ float64 }) => float64),
    withheld: 0,
    skipped: 0,
    tiles,
    async *chunks(task?: string, only?: readonly string[], part?: Part): AsyncIterable<GeometryChunk> {
      const wanted = checkAttributes(joined, only) ?? attributes;
      let [first, withheld] = [0, 0];
      const needed = neededFor(files, part);
      for (const [i, tile] of tiles.entries()) {
        let count = 0;
        for await (const chunk of needed[i] ? tile.cloud.chunks(task, only, part) : []) {
          count = chunk.first + chunk.positions.length / 3;
          checkTotal(first + count, joined.name);
          const columns = wanted.map((key) => {
            const values = chunk.attributes[key] as AttributeArray;
            return [key, widened.includes(key) ? new Float64Array(values) : values];
          });
          yield {
            first: first + chunk.first,
            positions: chunk.positions,
            attributes: Object.fromEntries(columns),
            up: joined.up,
          };
        }
        count = files[i].header?.count ?? count;
        Object.assign(tile, { count });
        first += count;
        if (needed[i]) withheld += tile.cloud.withheld;
      }
      joined.withheld = withheld;
      joined.skipped = skippedIn(files, needed);
    },
    async mesh(): Promise<FileGeometry | undefined> {
      const meshes: NamedGeometry[] = [];
      let points: Cloud | undefined;
      for (const { cloud, count } of tiles) {
        const mesh = await cloud.mesh();
        if (mesh) meshes.push({ ...mesh, name: cloud.name });
        else if (count !== 0) points ??= cloud;
        if (points && meshes.length > 0) throw mixedError(meshes[0].name, points.name);
      }
      return meshes.length > 0 ? joinGeometry(meshes, attributes, joined.up) : undefined;
    },
  };
  checkTotal(
    tiles.reduce((sum, { count = 0 }) => sum + count, 0),
    joined.name,
  );
  if (files.every(({ header }) => header)) {
    const headers = files.map(({ header }) => header as LasHeader);
    tiledRecords.set(joined, {
      headers,
      async *pass(task: string, only?: readonly string[], part?: Part): ReturnType<RecordPass> {
        const needed = neededFor(files, part);
        let start = 0;
        for (const [i, header] of headers.entries()) {
          const pass = recordPasses.get(clouds[i]) as RecordPass;
          let first = 0;
          for await (const batch of needed[i]
            ? pass(task, only, part)
            : [{ header, bytes: new Uint8Array(0), count: 0, first }]) {
            first = batch.first ?? first;
            yield { ...batch, first: start + first };
            first += batch.count;
          }
          start += header.count;
        }
        joined.skipped = skippedIn(files, needed);
      },
    });
    if (withheldTallies.has(clouds[0])) withheldTallies.set(joined, (withheld) => Object.assign(joined, { withheld }));
  }
  lasFiles.set(joined, async () => {
    const all = [];
    for (const cloud of clouds) all.push(...((await lasFiles.get(cloud)?.()) ?? [undefined]));
    return all;
  });
  return joined;
}
