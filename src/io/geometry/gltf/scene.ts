import { determinant } from '../../../camera/mat4.js';
import { grouped } from '../../../core/errors.js';
import { quoted } from '../../text/characters.js';
import type { AttributeArray } from '../../types.js';
import type { Chunk } from '../chunk.js';
import type { Buffers } from './buffers.js';
import { DRACO, Draco } from './draco.js';
import type { Entry } from './entry.js';
import { cornerCounts, type Part, type PartData, partsOf, readPart } from './mesh.js';
import { MESHOPT } from './meshopt.js';
import { INSTANCING, type Placement, placementsOf } from './nodes.js';
import { Skins } from './skin.js';

/** What a chunk is charged beyond its arrays, so that many tiny copies are bounded too. */
const CHUNK_BYTES = 512;
const VERTEX_BYTES = 3 * Float64Array.BYTES_PER_ELEMENT;

const UNDERSTOOD = ['KHR_mesh_quantization', INSTANCING, DRACO, ...MESHOPT];

/** Extensions that leave vertices and faces as they are. */
const APPEARANCE = /^[A-Z\d]+_(materials?|textures?|lights|techniques|animation|xmp)(_|$)/;

/** The scene's meshes in its own space, one after another. Its size is checked before any array is read. */
export async function* sceneChunks(
  root: Entry,
  buffers: Buffers,
  warn: (problem: string) => void,
): AsyncGenerator<Chunk, void> {
  checkExtensions(root);
  const placements = await placementsOf(root, buffers);
  const meshes = await planMeshes(placements, buffers, warn);
  warnOfUnread(root, placements, warn);
  const skins = placements.some(isSkinned) ? new Skins(root, buffers) : undefined;
  const all = [...meshes.values()].flat();
  const wide = !!skins || placements.some(({ moved }) => moved) || all.some(({ positions }) => !positions.narrow);
  const colored = all.some(({ color }) => color);
  const data = new Map([...meshes].map(([path, parts]) => [path, parts.map(readPart)]));

  let first = 0;
  for (const placement of placements) {
    const { mesh, node, moved, matrices } = placement;
    const parts = meshes.get(mesh.path) as Part[];
    for (const matrix of matrices()) {
      for (const [i, part] of (data.get(mesh.path) as PartData[]).entries()) {
        const positions = wide ? new Float64Array(part.positions) : new Float32Array(part.positions);
        let mirrored = determinant(matrix) < 0;
        // Joints alone place a skinned mesh: its own node's transform does not count.
        if (skins && node && isSkinned(placement) && parts[i].attributes.has('JOINTS_0'))
          mirrored = await skins.pose(node, parts[i], positions);
        else if (moved) transform(positions, matrix);
        // White is what glTF multiplies by where there is no colour.
        const color = colored ? (part.color?.slice() ?? new Uint8Array(positions.length).fill(255)) : undefined;
        yield { kind: 'vertices', positions, color, attributes: new Map() };
        for (const triangles of part.triangles) {
          if (triangles.length > 0) yield { kind: 'faces', corners: renumber(triangles, first, mirrored) };
        }
        first += positions.length / 3;
      }
    }
  }
  if (first === 0)
    yield { kind: 'vertices', positions: new (wide ? Float64Array : Float32Array)(0), attributes: new Map() };
}

function isSkinned({ node }: Placement): boolean {
  return !!node?.has('skin') && !node.object('extensions').has(INSTANCING);
}

function warnOfUnread(root: Entry, placements: Placement[], warn: (problem: string) => void): void {
  const placed = new Set(placements.map(({ mesh }) => mesh.path));
  const { length } = root.list('meshes');
  if (placed.size < length) {
    warn(`meshes outside the default scene are not read: ${grouped(length - placed.size)} of ${grouped(length)}`);
  }
  for (const placement of placements) {
    const { mesh, node } = placement;
    const weights = (node?.has('weights') ? node : mesh).list('weights');
    if (weights.some((weight) => weight !== 0)) warn('morph targets are not applied, though their weights are not 0');
    if (node?.has('skin') && !isSkinned(placement)) warn('the skin of an instanced mesh is not applied');
  }
}

function checkExtensions(root: Entry): void {
  for (const name of root.list('extensionsRequired')) {
    if (typeof name !== 'string') throw root.error('extensionsRequired', 'holds something other than names');
    if (!UNDERSTOOD.includes(name) && !APPEARANCE.test(name)) {
      throw root.fail(`the file requires the extension ${quoted(name)}, which is not supported`);
    }
  }
}

/** The parts of each placed mesh, by its path. Refuses a scene that expands past the limit. */
async function planMeshes(
  placements: Placement[],
  buffers: Buffers,
  warn: (problem: string) => void,
): Promise<Map<string, Part[]>> {
  const draco = new Draco(buffers);
  const meshes = new Map<string, Part[]>();
  let bytes = 0;
  for (const { mesh, count } of placements) {
    const parts = meshes.get(mesh.path) ?? (await partsOf(mesh, buffers, draco, warn));
    meshes.set(mesh.path, parts);
    let each = CHUNK_BYTES;
    for (const part of parts) {
      each += CHUNK_BYTES + VERTEX_BYTES * part.positions.count;
      for (const corners of cornerCounts(part)) each += CHUNK_BYTES + Uint32Array.BYTES_PER_ELEMENT * corners;
    }
    // A mesh is read even if it has no copies.
    bytes += Math.max(count, 1) * each;
    const { limit } = buffers;
    if (bytes > limit) {
      throw mesh.fail(`the scene would expand to more than the limit of ${grouped(limit)} bytes`, 'limit-exceeded');
    }
  }
  return meshes;
}

function transform(positions: AttributeArray, m: Float64Array): void {
  for (let i = 0; i < positions.length; i += 3) {
    const x = positions[i];
    const y = positions[i + 1];
    const z = positions[i + 2];
    for (let k = 0; k < 3; k++) positions[i + k] = m[k] * x + m[4 + k] * y + m[8 + k] * z + m[12 + k];
  }
}

/** A mirror reverses the winding, so two corners are swapped to keep the front of each face. */
function renumber(triangles: Uint32Array, first: number, mirrored: boolean): Uint32Array {
  const corners = new Uint32Array(triangles.length);
  const [second, third] = mirrored ? [2, 1] : [1, 2];
  for (let i = 0; i < corners.length; i += 3) {
    corners[i] = first + triangles[i];
    corners[i + 1] = first + triangles[i + second];
    corners[i + 2] = first + triangles[i + third];
  }
  return corners;
}
