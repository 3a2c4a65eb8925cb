import { coreCount } from '../../src/core/workers.js';
import type { Bench } from '../bench.js';
import { projecting } from '../contestants/engine.js';
import { independentEngines } from '../contestants/independent.js';
import { mainCloud } from '../scenes.js';

const INPUTS = [
  { input: 'an upload', uploaded: true, atLeast: 1.5 },
  { input: 'an array', uploaded: false, atLeast: 1.3 },
];

export async function run(bench: Bench): Promise<void> {
  const { settings } = bench;
  const scene = mainCloud(settings);
  const counts = [...new Set([1, 2, coreCount()])];
  for (const { input, uploaded, atLeast } of INPUTS) {
    const on = (threads: number): string => `wasm on ${threads === 1 ? 'one thread' : `${threads} threads`}, ${input}`;
    const alone = independentEngines(1, settings, uploaded, `one engine twice, ${input}`);
    const pair = independentEngines(2, settings, uploaded, `two engines at once, ${input}`);
    const engines = counts.map((threads) =>
      projecting('wasm', scene, settings, { name: on(threads), uploaded, threads }),
    );
    await bench.race([...engines, alone, pair]);
    bench.target(`two threads' speed over one's, on ${input}`, on(1), on(2), { atLeast });
    for (const all of counts.slice(2))
      bench.compare(`all ${all} threads' speed over one's, on ${input}`, on(1), on(all));
    bench.compare(`the ceiling: two independent engines' speed over one's, on ${input}`, alone.name, pair.name);
  }
}
