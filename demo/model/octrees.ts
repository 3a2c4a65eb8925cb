// COPC files of any size, of which a bounded number of points is held: an overview, and what the view needs.
import type { View } from 'clipspace';
import { frameOrbit, orbitView } from 'clipspace/camera';
import { type AttributeArray, type CopcFile, type CopcNode, type GeometryChunk, openCopc } from 'clipspace/io';
import { type Box, type Model, prepareModel } from './model.js';

export interface Refinement {
  /** Absent if the last one serves. */
  model?: Model;
  /** Whether it has every point that the view sees. */
  exact: boolean;
}

interface Node extends CopcNode {
  file: number;
  key: string;
}

/** The points of each file that make the first picture, and that stay for whatever a move brings into view. */
const OVERVIEW = 150_000;
/** Ever finer spacings in pixels, and then every level. Going by steps leaves most of a vast hierarchy unread. */
const DETAILS = [16, 4, 1, 0.25, undefined];

const pointsIn = (nodes: Iterable<{ count: number }>): number => [...nodes].reduce((sum, { count }) => sum + count, 0);

/** End to end. Float64 holds any mixture of types. */
function join<T extends AttributeArray>(arrays: T[]): T {
  const alike = arrays.length > 0 && arrays.every((array) => array.constructor === arrays[0].constructor);
  const Type = (alike ? arrays[0].constructor : Float64Array) as new (length: number) => T;
  const whole = new Type(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const array of arrays) {
    whole.set(array, at);
    at += array.length;
  }
  return whole;
}

export class Octrees {
  readonly #bounds: Box;
  #overview: Node[] = [];
  #held = new Map<string, GeometryChunk>();

  /** Gives nothing unless all are COPC. */
  static async open(name: string, sources: File[], limit: number): Promise<Octrees | undefined> {
    const files: CopcFile[] = [];
    const warnings: string[] = [];
    for (const source of sources) {
      const file = await openCopc(source, { onWarning: (message) => warnings.push(message) });
      if (!file) return undefined;
      files.push(file);
    }
    return new Octrees(name, files, limit, warnings);
  }

  private constructor(
    private readonly name: string,
    private readonly files: CopcFile[],
    private readonly limit: number,
    private readonly warnings: string[],
  ) {
    const filled = files.filter(({ count }) => count > 0);
    if (filled.length === 0) throw new Error(`${name}: it holds no points`);
    const [min, max] = (['min', 'max'] as const).map((end) =>
      [0, 1, 2].map((axis) => Math[end](...filled.map((file) => file[end][axis]))),
    );
    this.#bounds = { min, max };
  }

  async overview(): Promise<Model> {
    const view = orbitView(frameOrbit({ ...this.#bounds, viewAngle: 0 }), { width: 1024, height: 1024 });
    this.#overview = (await this.#choose(view, Math.min(OVERVIEW * this.files.length, this.limit / 4))).nodes;
    return this.#load(this.#overview);
  }

  async refine(view: View): Promise<Refinement> {
    const fits = pointsIn(this.files) <= this.limit;
    const { nodes, exact } = await this.#choose(fits ? undefined : view, this.limit);
    return { exact, model: nodes.every(({ key }) => this.#held.has(key)) ? undefined : await this.#load(nodes) };
  }

  /** The overview, and as much of the view as the budget allows, coarsest first. There is always one node. */
  async #choose(view: View | undefined, budget: number): Promise<{ nodes: Node[]; exact: boolean }> {
    const chosen = new Map(this.#overview.map((node) => [node.key, node]));
    let points = pointsIn(chosen.values());
    for (const detail of view ? DETAILS : [undefined]) {
      const lists = await Promise.all(this.files.map((file) => file.nodes({ view, detail })));
      // Each file's list goes from coarse to fine, and all advance together.
      const ranked = lists.flatMap((list, file) =>
        list.map((node, i) => ({ ...node, file, key: `${file} ${node.first}`, rank: i / list.length })),
      );
      for (const node of ranked.sort((a, b) => a.rank - b.rank)) {
        if (chosen.has(node.key)) continue;
        points += node.count;
        if (points > budget && chosen.size > 0) return { nodes: [...chosen.values()], exact: false };
        chosen.set(node.key, node);
      }
    }
    return { nodes: [...chosen.values()], exact: true };
  }

  /** In the files' order, so that a whole cloud has its own indices. Other nodes are let go. */
  async #load(wanted: Node[]): Promise<Model> {
    const nodes = wanted.toSorted((a, b) => a.file - b.file || a.first - b.first);
    const keys = new Set(nodes.map(({ key }) => key));
    const held = new Map([...this.#held].filter(([key]) => keys.has(key)));
    // Emptied meanwhile, so that a failure leaves no claim to nodes that no model has.
    this.#held = new Map();
    for (const [index, file] of this.files.entries()) {
      const missing = nodes.filter((node) => node.file === index && !held.has(node.key));
      let next = 0;
      if (missing.length > 0) for await (const chunk of file.read(missing)) held.set(missing[next++].key, chunk);
    }
    const chunks = nodes.flatMap(({ key }) => held.get(key) ?? []);
    const names = [...new Set(this.files.flatMap(({ attributes }) => attributes))];
    const lost = names.filter((name) => this.files.some(({ attributes }) => !attributes.includes(name)));
    const attributes = Object.fromEntries(
      names
        .filter((name) => !lost.includes(name))
        .map((name) => [name, join(chunks.flatMap((chunk) => chunk.attributes[name] ?? []))]),
    );
    const positions = join(chunks.map((chunk) => chunk.positions));
    const warnings = [...this.warnings];
    if (lost.length > 0) warnings.push(`Some files lack attributes, so they are left out for all: ${lost.join(', ')}`);
    for (let i = 0; i < (attributes.withheld?.length ?? 0); i++) if (attributes.withheld[i]) positions[3 * i] = NaN;
    const whole = { count: pointsIn(this.files), bounds: this.#bounds };
    const model = await prepareModel(this.name, { positions, attributes, up: 'z' }, warnings, whole);
    this.#held = held;
    return model;
  }
}
