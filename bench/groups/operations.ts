// Every operation that the library describes, so that none goes unmeasured.
import { OPERATION_NAMES, OPERATIONS } from '../../src/core/operations.js';
import type { Bench } from '../bench.js';
import { BACKENDS } from '../contestants/engine.js';
import { operating } from '../contestants/operation.js';
import { randomCloud, randomSoup, type Scene } from '../scenes.js';

export async function run(bench: Bench): Promise<void> {
  // The reference checks each whole result, which is what limits the size.
  const vertices = 6 * Math.ceil(bench.settings.points / 8 / 6);
  const sceneOf = (corners: 1 | 2 | 3): Scene =>
    corners === 1 ? randomCloud(vertices) : randomSoup(corners, vertices / corners, 0.05);
  for (const backend of BACKENDS) {
    await bench.race(
      OPERATION_NAMES.map((name) => operating(name, backend, sceneOf(OPERATIONS[name].corners), bench.settings)),
    );
    for (const name of OPERATION_NAMES.filter((each) => each !== 'project')) {
      bench.compare(`${name}'s time over project's, on ${backend}`, `${name} on ${backend}`, `project on ${backend}`);
    }
  }
}
