// A mesh that hides what lies behind it, and is not drawn itself.
import { finite, object } from '../core/check.js';
import { bad } from '../core/errors.js';
import type { GeometryChunk } from '../io/index.js';
import { asCloud, type Cloud, type CloudInput } from './cloud.js';
import type { Stage } from './nearest.js';
import { chunkRecords, type Part } from './records.js';
import { densityOf, drawSurface, type Hides, type Mesh } from './surface.js';

export interface Occluder {
  /** In the cloud's coordinates. Both sides of a triangle hide. */
  mesh: CloudInput;
  /** How far behind a triangle, square to it, a point may lie and stay. Default: the width of two pixels there. */
  tolerance?: number;
}

/** In pixels' widths. */
const USUAL = 2;
const ROUNDING = 0.01;

export async function requireMesh(input: CloudInput, field: string): Promise<Mesh> {
  const cloud = asCloud(object(input, field));
  const mesh = await cloud.mesh();
  if (!mesh) throw bad(field, `must be a mesh, but ${cloud.name} has no triangles`);
  return mesh as Mesh;
}

export async function occluderTest(stage: Stage, occluder: Occluder): Promise<Hides> {
  const { mesh, tolerance } = object(occluder, 'occluder');
  const distance = finite(tolerance ?? 0, 'occluder.tolerance');
  if (distance < 0) throw bad('occluder.tolerance', `is ${tolerance}; expected 0 or more`);
  const surface = await drawSurface(stage, await requireMesh(mesh, 'occluder.mesh'), densityOf(stage));
  return surface.hider({ distance, pixels: tolerance === undefined ? USUAL : ROUNDING });
}

/** The cloud with NaN for the x of each hidden point, so that no view sees it and no index moves. */
export function withoutHidden(cloud: Cloud, hides: Hides): Cloud {
  return {
    ...cloud,
    async *chunks(task?: string, attributes?: readonly string[], part?: Part): AsyncIterable<GeometryChunk> {
      for await (const chunk of cloud.chunks(task, attributes, part)) {
        const positions = chunk.positions.slice();
        for (let at = 0; at < positions.length; at += 3) {
          if (hides(positions[at], positions[at + 1], positions[at + 2])) positions[at] = NaN;
        }
        const records = chunkRecords.get(chunk.positions);
        if (records) chunkRecords.set(positions, records);
        yield { ...chunk, positions };
      }
    },
  };
}
