import type { Bench } from '../bench.js';
import { raceClippers } from './clipping.js';

export function run(bench: Bench): Promise<void> {
  return raceClippers(bench, 3);
}
