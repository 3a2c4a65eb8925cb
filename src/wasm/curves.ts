// Segments through a lens. Tracing is all branches, so the kernels only unpack the vertices, and it is done in float64.
import { wordsOf, writeConstants } from '../core/constants.js';
import { Curves } from '../core/curves.js';
import { Equation, evaluate } from '../core/equations.js';
import { VIEW_WORDS, WORD } from '../core/layout.js';
import type { Output } from '../core/output.js';
import { encodingOf } from '../core/runs.js';
import type { Pool } from './pool.js';
import { forEachTile, type WasmJob } from './tiles.js';

export function traceCurves(job: WasmJob, output: Output, pool: Pool): Promise<void> {
  const encoding = encodingOf(job.source);
  const constants = wordsOf(new ArrayBuffer(4 * VIEW_WORDS));
  const { f32 } = constants;
  return forEachTile(pool, job, {
    kernel: 'pack',
    columns: [['INPUT', 12]],
    settings: {},
    deliver({ folded, first, count, viewIndex, share }, heap, [at]) {
      writeConstants(folded, encoding, 'screen', constants, 0);
      const planes = f32.subarray(WORD.planes, WORD.planes + folded.equations.length - Equation.planes);
      const equations = [...f32.subarray(WORD.x, WORD.x + Equation.planes), ...planes];
      const [x, y, z] = encoding === 'absolute' ? f32.subarray(WORD.origin) : [0, 0, 0];
      const valuesAt = (vertex: number): number[] => {
        const point = heap.words.f32.subarray(at / 4 + 3 * vertex);
        return Array.from({ length: equations.length / 4 }, (_, i) =>
          evaluate(equations, 4 * i, point[0] - x, point[1] - y, point[2] - z),
        );
      };
      const curves = new Curves(folded.view);
      for (let i = 0, vertex = 0; i < count; i++, vertex += job.topology.step) {
        curves.trace(valuesAt(vertex), valuesAt(vertex + 1), (screen, from, to) =>
          output.append(viewIndex, share, [screen, [first + i], [1 - from, from, 1 - to, to]]),
        );
      }
    },
  });
}
