import { bad, grouped } from '../core/errors.js';
import type { View } from '../core/types.js';
import type { GeometryChunk } from '../io/index.js';
import type { Cloud } from './cloud.js';
import type { Part } from './records.js';

/** One pass over the points in a view's `range`, which counts in the whole cloud. Project them without it.
 * Only a view with no range skips by `part`. */
export async function* chunksInRange(
  cloud: Cloud,
  { range }: View,
  task: string,
  wanted?: readonly string[],
  part?: Part,
): AsyncIterable<GeometryChunk> {
  if (!range) return yield* cloud.chunks(task, wanted, part);
  const last = range.first + range.count;
  let total = 0;
  for await (const chunk of cloud.chunks(task, wanted)) {
    const { first, positions } = chunk;
    total = first + positions.length / 3;
    const [start, end] = [Math.max(range.first, first) - first, Math.min(last, total) - first];
    if (start >= end) continue;
    const attributes = Object.entries(chunk.attributes).map(([name, values]) => {
      const width = name === 'color' ? 3 : 1;
      return [name, values?.subarray(width * start, width * end)];
    });
    const within = { positions: positions.subarray(3 * start, 3 * end), attributes: Object.fromEntries(attributes) };
    yield { ...chunk, ...within, first: first + start };
  }
  if (last > total) throw bad('view.range', `ends at ${grouped(last)}, but there are ${grouped(total)} points`);
}
