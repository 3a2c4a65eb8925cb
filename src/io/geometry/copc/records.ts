import { ClipspaceError, grouped } from '../../../core/errors.js';
import { LIMITS } from '../../bytes/limits.js';
import type { Watch } from '../../bytes/watch.js';
import { startDecoder, threadsFor } from '../las/laz.js';
import type { LazReading } from '../las/laz-ahead.js';
import { DecoderFault } from '../las/laz-decoder.js';
import { keepLayers, measureChunk, preambleBytes } from '../las/laz-layers.js';
import { type LazChunk, LazPool } from '../las/laz-pool.js';
import type { LasRecords } from '../las/records.js';
import type { Sight } from '../sight.js';
import { Octree, type OctreeNode } from './octree.js';

type Reading = Omit<LazReading, 'share'> & { signal?: AbortSignal };
type NodeChunk = LazChunk & { node: OctreeNode };

/**
 * The records that a view needs, a node at a time: in stored order, or by level. Nothing if the file has to be read
 * whole, and the supply is then still at its start. Yields at least once.
 */
export async function recordsInSight(
  watch: Watch,
  name: string,
  sight: Sight,
  reading: Reading,
  byLevel = false,
): Promise<AsyncGenerator<LasRecords, void> | undefined> {
  let octree: Octree | undefined;
  let nodes: OctreeNode[];
  try {
    octree = await Octree.open(watch, name, watch.warn, reading.signal);
    if (!octree) return undefined;
    nodes = await octree.select(sight, reading.signal);
  } catch (error) {
    watch.check();
    if (!(error instanceof ClipspaceError && error.code === 'invalid-file')) throw error;
    watch.warn(`${error.message}, so the whole file is read`);
    return undefined;
  }
  if (byLevel) nodes.sort((a, b) => a.level - b.level);
  return (async function* (): AsyncGenerator<LasRecords, void> {
    const total = pointsIn(nodes);
    if (total === 0) yield { header: octree.header, bytes: new Uint8Array(0), count: 0 };
    let done = 0;
    for await (const batch of nodeRecords(octree, nodes, reading)) {
      done += batch.count;
      await watch.reach(Math.floor((done / total) * octree.file.size));
      yield batch;
      watch.check();
    }
    watch.finish();
  })();
}

/** The records of each node, in the order given. */
export async function* nodeRecords(
  octree: Octree,
  nodes: readonly OctreeNode[],
  { threads, attributes, signal }: Reading,
): AsyncGenerator<LasRecords, void> {
  if (nodes.length === 0) return;
  const { file, header } = octree;
  const chunks = (async function* (): AsyncGenerator<NodeChunk, void> {
    for await (const [node, bytes] of file.readAll(nodes, signal)) {
      checkChunk(octree, node, bytes);
      yield { node, count: node.count, bytes: attributes ? keepLayers(bytes, header, attributes) : bytes };
    }
  })();
  const pool = new LazPool<NodeChunk>(await startDecoder(file, header), threadsFor(pointsIn(nodes), threads));
  let done = 0;
  try {
    for await (const { chunk, records } of pool.decode(chunks)) {
      signal?.throwIfAborted();
      checkInside(octree, chunk.node, records);
      yield { header, bytes: records, count: chunk.count, first: chunk.node.first };
      done++;
    }
  } catch (error) {
    if (!(error instanceof DecoderFault)) throw error;
    throw file.error(`this compressed chunk, or one soon after, is damaged (${error.message})`, nodes[done].start);
  } finally {
    pool.close();
    await chunks.return();
  }
}

function pointsIn(nodes: readonly OctreeNode[]): number {
  return nodes.reduce((sum, { count }) => sum + count, 0);
}

/** The decoder trusts the sizes that a chunk states. */
function checkChunk({ file, header }: Octree, node: OctreeNode, bytes: Uint8Array): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const stated = bytes.length >= preambleBytes(header) ? measureChunk(view, header) : undefined;
  if (stated?.count !== node.count || stated.size > node.size) {
    throw file.error('this chunk is not the one that the COPC hierarchy describes', node.start);
  }
  const most = Math.min(LIMITS.recordBytes, node.size * LIMITS.expansion);
  if (node.count * header.recordLength > most) {
    const { message } = file.error(`a node would expand to more than the limit of ${grouped(most)} bytes`, node.start);
    throw new ClipspaceError('limit-exceeded', message);
  }
}

/** If one node strays from its cube, those that were passed over may as well. It also shows up a damaged chunk. */
function checkInside(octree: Octree, node: OctreeNode, records: Uint8Array): void {
  const { scale, offset, recordLength } = octree.header;
  const box = octree.boxOf(node);
  const view = new DataView(records.buffer, records.byteOffset, records.length);
  for (let axis = 0; axis < 3; axis++) {
    const [low, high, step, shift] = [box[axis], box[axis + 3], scale[axis], offset[axis]];
    for (let at = 4 * axis; at < records.length; at += recordLength) {
      const value = view.getInt32(at, true) * step + shift;
      if (value >= low && value <= high) continue;
      const point = `point ${grouped(node.first + Math.floor(at / recordLength))}`;
      const problem = `${point} lies outside its COPC node, so the file is damaged or its octree is wrong; read it whole`;
      throw octree.file.error(problem, node.start, 'view');
    }
  }
}
