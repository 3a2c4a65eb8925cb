import { looksTransposed, transposedProblem } from '../../../camera/check.js';
import { fromRotation, multiply } from '../../../camera/mat4.js';
import { type Accessor, accessorOf } from './accessor.js';
import type { Buffers } from './buffers.js';
import type { Entry } from './entry.js';

export const INSTANCING = 'EXT_mesh_gpu_instancing';

export const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** The factors of a transform, and what each is when absent. */
const FACTORS = { translation: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1] };

/** A mesh in the scene, `count` times. */
export interface Placement {
  mesh: Entry;
  /** Absent in a file that has no nodes. */
  node?: Entry;
  count: number;
  /** False when the mesh's coordinates are the scene's. */
  moved: boolean;
  /** From the mesh's space to the scene's, for each copy. */
  matrices(): Iterable<Float64Array>;
}

/** The meshes of the default scene, depth first. A file without scenes gives all that it has. */
export async function placementsOf(root: Entry, buffers: Buffers): Promise<Placement[]> {
  const identity = new Float64Array(IDENTITY);
  if (root.list('nodes').length === 0 && root.list('scenes').length === 0) {
    return root.objects('meshes').map((mesh) => once(mesh, identity));
  }
  const placements: Placement[] = [];
  const seen = new Set<string>();
  // No recursion, since a chain of nodes may be as long as the file.
  const stack: [Entry, Float64Array][] = topNodes(root).map((node) => [node, identity]);
  stack.reverse();
  for (let next = stack.pop(); next; next = stack.pop()) {
    const [node, parent] = next;
    if (seen.has(node.path)) throw node.fail(`${node.path} has two parents, or is its own ancestor`);
    seen.add(node.path);
    const world = multiply(parent, localMatrix(node));
    if (node.has('mesh')) placements.push({ ...(await place(node, world, buffers)), node });
    for (const child of node.links('children', 'nodes').reverse()) stack.push([child, world]);
  }
  if (root.list('scenes').length === 0 && seen.size < root.list('nodes').length) {
    throw root.fail('a node is its own ancestor');
  }
  return placements;
}

function topNodes(root: Entry): Entry[] {
  const scene = root.has('scene') ? root.link('scene', 'scenes') : root.objects('scenes')[0];
  if (scene) return scene.links('nodes', 'nodes');
  const nodes = root.objects('nodes');
  const children = new Set(nodes.flatMap((node) => node.list('children')));
  return nodes.filter((_, i) => !children.has(i));
}

export function localMatrix(node: Entry): Float64Array {
  if (!node.has('matrix')) return compose(Object.entries(FACTORS).map(([key, absent]) => node.numbers(key, absent)));
  const matrix = node.numbers('matrix', IDENTITY);
  if (looksTransposed(matrix)) throw node.error('matrix', transposedProblem(matrix));
  return new Float64Array(matrix);
}

function compose([translation, rotation, scale]: number[][]): Float64Array {
  return fromRotation(rotation, translation, scale);
}

function once(mesh: Entry, world: Float64Array): Placement {
  return { mesh, count: 1, moved: world.some((value, i) => value !== IDENTITY[i]), matrices: () => [world] };
}

async function place(node: Entry, world: Float64Array, buffers: Buffers): Promise<Placement> {
  const mesh = node.link('mesh', 'meshes');
  const attributes = node.object('extensions').object(INSTANCING).object('attributes');
  const accessors: (Accessor | undefined)[] = [];
  for (const [factor, { length }] of Object.entries(FACTORS)) {
    const key = factor.toUpperCase();
    const shape = length === 4 ? 'VEC4' : 'VEC3';
    accessors.push(attributes.has(key) ? await accessorOf(attributes, key, [shape], buffers) : undefined);
  }
  const [count, other] = new Set(accessors.flatMap((accessor) => accessor?.count ?? []));
  if (count === undefined) return once(mesh, world);
  if (other !== undefined) throw attributes.fail(`${attributes.path} differ in count`);
  return {
    mesh,
    count,
    moved: true,
    *matrices(): Iterable<Float64Array> {
      const columns = accessors.map((accessor) => accessor?.read());
      for (let copy = 0; copy < count; copy++) {
        const factors = Object.values(FACTORS).map((absent, i) =>
          absent.map((value, k) => columns[i]?.[copy * absent.length + k] ?? value),
        );
        yield multiply(world, compose(factors));
      }
    },
  };
}
