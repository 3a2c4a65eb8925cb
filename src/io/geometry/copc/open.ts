import { describe, object } from '../../../core/check.js';
import { bad } from '../../../core/errors.js';
import { nameOf } from '../../bytes/file-name.js';
import { openSupply } from '../../bytes/url.js';
import { Watch } from '../../bytes/watch.js';
import type { FileSource, GeometryChunk, ReadChunksOptions, ReadOptions } from '../../types.js';
import { relay } from '../collect.js';
import { decodePoints } from '../las/points.js';
import { checkOptions } from '../options.js';
import { explained, keepOnly } from '../read.js';
import { sightOf } from '../sight.js';
import { Octree, type OctreeNode } from './octree.js';
import { nodeRecords } from './records.js';

/** A run of consecutive points of the file, spread evenly through one cube of its octree. */
export interface CopcNode {
  /** The index in the file of its first point, which also tells it from every other node. */
  readonly first: number;
  readonly count: number;
  /** 0 for the root. Each level halves the spacing. */
  readonly level: number;
}

/** A COPC file whose nodes are read as they are needed. It holds nothing that must be closed. */
export interface CopcFile {
  /** The points in the whole file. */
  readonly count: number;
  /** The bounds that the header states. */
  readonly min: readonly number[];
  readonly max: readonly number[];
  /** The names of its attributes. */
  readonly attributes: readonly string[];
  /**
   * The nodes that `readChunks` would read, without reading a point. They come coarsest on the screen first, and never
   * before a parent, so the start of the list is the best use of a budget.
   */
  nodes(options?: Pick<ReadChunksOptions, 'view' | 'detail' | 'signal'>): Promise<CopcNode[]>;
  /** One chunk for each node, in the order given. */
  read(
    nodes: readonly CopcNode[],
    options?: Pick<ReadOptions, 'attributes' | 'threads' | 'signal'>,
  ): AsyncGenerator<GeometryChunk, void>;
}

/** Reads only the header. Gives `undefined` for a file that is not COPC. Bytes must not change while it is in use. */
export async function openCopc(
  source: Exclude<FileSource, ReadableStream> | URL,
  options: Pick<ReadOptions, 'name' | 'signal' | 'onWarning'> = {},
): Promise<CopcFile | undefined> {
  const { signal, onWarning, name: given } = checkOptions(object(options, 'options'));
  const name = nameOf(source, given);
  if ('getReader' in Object(source)) throw bad('source', 'is a stream, which cannot seek; give a Blob, bytes or a URL');
  const supply = await openSupply(source, name, signal);
  const octree = await Octree.open(supply, name, onWarning, signal);
  if (!octree) return undefined;
  const { header } = octree;
  const empty = decodePoints({ header, bytes: new Uint8Array(0), count: 0 });
  const known = new Map<number, OctreeNode>();
  // Shared by all reads, so that a dark node is scaled as those before it were.
  const color = { peak: 0 };
  return {
    count: header.count,
    min: [...header.min],
    max: [...header.max],
    attributes: [...(empty.color ? ['color'] : []), ...empty.attributes.keys()],
    async nodes(options = {}): Promise<CopcNode[]> {
      const { signal } = checkOptions(object(options, 'options'));
      const sight = sightOf(options);
      const nodes = await octree.select(sight, signal);
      for (const node of nodes) known.set(node.first, node);
      return nodes
        .map((node) => ({ node, gap: sight ? octree.gapOf(node, sight) : 0 }))
        .sort((a, b) => b.gap - a.gap || a.node.level - b.node.level)
        .map(({ node: { first, count, level } }) => ({ first, count, level }));
    },
    async *read(nodes, options = {}): AsyncGenerator<GeometryChunk, void> {
      const { attributes, threads, signal } = checkOptions(object(options, 'options'));
      if (!Array.isArray(nodes)) throw bad('nodes', `is ${describe(nodes)}; expected an array`);
      const chosen = Array.from(nodes, (node, i) => {
        const found = known.get(node?.first);
        if (!found) throw bad(`nodes[${i}]`, "is not one that this file's nodes() gave");
        return found;
      });
      const watch = new Watch({ ...supply, close: () => undefined }, { signal, onWarning });
      const warner = { warn: (problem: string): void => watch.warn(`${name}: ${problem}`) };
      async function* chunks(from: Octree): AsyncGenerator<ReturnType<typeof decodePoints>, void> {
        let done = 0;
        for await (const batch of nodeRecords(from, chosen, { attributes, threads, signal })) {
          const chunk = decodePoints(batch, attributes);
          if (attributes) keepOnly(chunk, attributes, warner);
          done += batch.count;
          await watch.reach(done);
          yield chunk;
        }
      }
      try {
        yield* relay(chunks(octree), color);
      } catch (cause) {
        watch.check();
        throw explained(cause, name);
      } finally {
        watch.close();
      }
    },
  };
}
