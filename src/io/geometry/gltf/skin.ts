// Linear blend skinning, in the pose that the nodes are stored in (glTF 2.0, "Skins").
import { determinant, multiply } from '../../../camera/mat4.js';
import { grouped } from '../../../core/errors.js';
import type { AttributeArray } from '../../types.js';
import { accessorOf } from './accessor.js';
import type { Buffers } from './buffers.js';
import type { Entry } from './entry.js';
import type { Part } from './mesh.js';
import { IDENTITY, localMatrix } from './nodes.js';

/** A vertex names its joints in 16 bits. */
const MOST_JOINTS = 2 ** 16;
/** Sets of four joints on a vertex. */
const MOST_SETS = 16;

export class Skins {
  private readonly buffers: Buffers;
  private readonly parents = new Map<string, Entry>();
  private readonly worlds = new Map<string, Float64Array>();
  private readonly palettes = new Map<string, Float64Array[]>();

  constructor(root: Entry, buffers: Buffers) {
    this.buffers = buffers;
    for (const node of root.objects('nodes')) {
      for (const child of node.links('children', 'nodes')) this.parents.set(child.path, node);
    }
  }

  /** Moves a part's positions to where the node's joints put them. Returns whether those mirror it. */
  async pose(
    node: Entry,
    { attributes, attribute, positions: { count } }: Part,
    positions: AttributeArray,
  ): Promise<boolean> {
    const read = async (key: string): Promise<AttributeArray> => {
      const accessor = await attribute(key, ['VEC4']);
      if (accessor.count !== count) throw attributes.error(key, 'differs from POSITION in count');
      return accessor.read();
    };
    const palette = await this.paletteOf(node.link('skin', 'skins'));
    const sums = new Float64Array(4 * count);
    for (let set = 0; attributes.has(`JOINTS_${set}`); set++) {
      if (set === MOST_SETS) {
        throw attributes.fail(`a vertex has more than the limit of ${4 * MOST_SETS} joints`, 'limit-exceeded');
      }
      const joints = await read(`JOINTS_${set}`);
      const weights = await read(`WEIGHTS_${set}`);
      for (let i = 0; i < weights.length; i++) {
        const weight = weights[i];
        if (weight === 0) continue;
        const m = palette[joints[i]];
        if (!m)
          throw attributes.error(
            `JOINTS_${set}`,
            `uses joint ${joints[i]}, but the skin has ${grouped(palette.length)}`,
          );
        const [from, to] = [3 * (i >> 2), i & ~3];
        const [x, y, z] = [positions[from], positions[from + 1], positions[from + 2]];
        for (let k = 0; k < 3; k++) sums[to + k] += weight * (m[k] * x + m[4 + k] * y + m[8 + k] * z + m[12 + k]);
        sums[to + 3] += weight;
      }
    }
    // Quantised weights add up to nearly 1. A vertex that has none stays where it is.
    for (let i = 0; i < count; i++) {
      const total = sums[4 * i + 3];
      if (total !== 0) for (let k = 0; k < 3; k++) positions[3 * i + k] = sums[4 * i + k] / total;
    }
    return palette.length > 0 && determinant(palette[0]) < 0;
  }

  /** For each joint, the matrix from the mesh's space to the scene's. */
  private async paletteOf(skin: Entry): Promise<Float64Array[]> {
    const known = this.palettes.get(skin.path);
    if (known) return known;
    const joints = skin.links('joints', 'nodes');
    const key = 'inverseBindMatrices';
    const accessor = skin.has(key) ? await accessorOf(skin, key, ['MAT4'], this.buffers) : undefined;
    if (accessor && (accessor.count < joints.length || accessor.count > MOST_JOINTS)) {
      throw skin.error(key, `has ${grouped(accessor.count)} matrices for ${grouped(joints.length)} joints`);
    }
    const inverses = accessor && new Float64Array(accessor.read());
    const palette = joints.map((joint, i) => {
      const world = this.worldOf(joint);
      return inverses ? multiply(world, inverses.subarray(16 * i, 16 * i + 16)) : world;
    });
    this.palettes.set(skin.path, palette);
    return palette;
  }

  /** A joint need not be in the default scene, so its ancestors are followed upward. */
  private worldOf(joint: Entry): Float64Array {
    const chain: Entry[] = [];
    let node: Entry | undefined = joint;
    for (; node && !this.worlds.has(node.path); node = this.parents.get(node.path)) {
      if (chain.push(node) > this.parents.size + 1) throw node.fail(`${node.path} is its own ancestor`);
    }
    let world: Float64Array = (node && this.worlds.get(node.path)) ?? new Float64Array(IDENTITY);
    for (const each of chain.reverse()) {
      world = multiply(world, localMatrix(each));
      this.worlds.set(each.path, world);
    }
    return world;
  }
}
