import { createEngine } from '../../src/index.js';
import { CAMERA } from '../support/scenes.js';

/** A user's program, which starts the engine with no device of its own. */
export async function main([backend]) {
  const engine = await createEngine({ backend });
  const resident = await engine.upload(Float32Array.of(0, 0, 2, 1, 1, -2));
  const { sources, screen } = await engine.project(resident, CAMERA);
  console.log(JSON.stringify({ backend: engine.backend, sources: [...sources], pixel: [screen[0], screen[1]] }));
  engine.destroy();
  return 0;
}
