import { OPERATIONS, type OperationName } from '../../src/core/operations.js';
import type { Numbers } from '../../src/core/output.js';
import { createEngineWith } from '../../src/engine/create.js';
import { compareToReference, type Points } from '../../src/index.js';
import type { Scene } from '../scenes.js';
import type { Contestant, Runner, Settings } from '../types.js';
import type { Backend } from './engine.js';

/** Sums up a result's columns, and spoils them, so that a call which reuses the memory cannot pass by leaving it alone. */
function takeChecksum(operation: OperationName, result: object): number {
  let sum = 0;
  for (const { name } of OPERATIONS[operation].columns) {
    const { buffer, byteOffset, byteLength } = (result as Record<string, Numbers>)[name];
    const halves = new Uint16Array(buffer, byteOffset, byteLength / 2);
    for (let i = 0; i < halves.length; i++) sum = (Math.imul(sum, 31) + halves[i]) | 0;
    halves.fill(0xabcd);
  }
  return sum;
}

/** Any operation, by its description. Its first result is held to the reference, and each later one to the first. */
export function operating(operation: OperationName, backend: Backend, scene: Scene, { shape }: Settings): Contestant {
  const start = async (): Promise<Runner<Points>> => {
    const engine = await createEngineWith({ backend }, { shape });
    const call = engine[operation] as unknown as typeof engine.project;
    let into: Points | undefined;
    let expected: number | undefined;
    return {
      async run(): Promise<Points> {
        into = await call(scene.positions, scene.view, { into });
        return into;
      },
      check(result): number | undefined {
        if (expected === undefined) {
          const { ok, messages } = compareToReference(scene.positions, scene.view, result);
          if (!ok) throw new Error(messages.join('; '));
        }
        const checksum = takeChecksum(operation, result);
        expected ??= checksum;
        if (checksum !== expected) throw new Error('the result differs from the first');
        return result.count;
      },
      close: () => engine.destroy(),
    };
  };
  return { name: `${operation} on ${backend}`, points: scene.count, start };
}
