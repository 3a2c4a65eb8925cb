import { calibratedView } from '../../src/camera/index.js';
import { readChunks } from '../../src/io/index.js';
import type { Bench } from '../bench.js';
import { type LandNode, landCopc, SIDE } from '../copc-file.js';
import type { Runner } from '../types.js';

const NAME = 'readChunks, a view of 1%';
/** The middle is the worst place for a view, since it touches four nodes of every level. */
const MIDDLE = SIDE / 2;
const SEEN = SIDE / 10;

function isSeen({ level, x, y }: LandNode): boolean {
  const side = SIDE / 2 ** level;
  return [x, y].every((place) => Math.abs((place + 0.5) * side - MIDDLE) <= (side + SEEN) / 2);
}

export async function run(bench: Bench): Promise<void> {
  const { bytes, nodes } = landCopc();
  let read = 0;
  class Counted extends Blob {
    override slice(start?: number, end?: number): Blob {
      const piece = super.slice(start, end);
      read += piece.size;
      return piece;
    }
  }
  const file = new Counted([bytes]);
  // Straight down, from as high as the view is wide.
  const worldToCamera = [1, 0, 0, 0, 0, -1, 0, 0, 0, 0, -1, 0, -MIDDLE, MIDDLE, SEEN, 1];
  const view = calibratedView({ width: 1000, height: 1000, fx: 1000, fy: 1000, cx: 499.5, cy: 499.5, worldToCamera });
  const runner: Runner<Map<number, number>> = {
    async run(): Promise<Map<number, number>> {
      const counts = new Map<number, number>();
      read = 0;
      for await (const { first, positions } of readChunks(file, { view })) counts.set(first, positions.length / 3);
      return counts;
    },
    check(counts: Map<number, number>): undefined {
      const missed = nodes.find((node) => isSeen(node) && counts.get(node.first) !== node.count);
      if (missed) throw new Error(`node ${missed.level}-${missed.x}-${missed.y}-0 is in view, but was not read`);
    },
    memory: { 'bytes read': () => read },
  };
  await bench.race([{ name: NAME, cold: true, start: () => runner }], 1);
  bench.target("COPC, a view of 1%: bytes read over the file's", `${NAME}: bytes read`, file.size, { atMost: 0.1 });
}
