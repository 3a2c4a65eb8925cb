// What the lines and triangles groups share.
import { grouped } from '../../src/core/errors.js';
import type { Bench } from '../bench.js';
import { plainClipper } from '../contestants/clipper.js';
import { BACKENDS, operating } from '../contestants/engine.js';
import { projector } from '../contestants/projector.js';
import { randomSoup } from '../scenes.js';
import { DEFAULT_SETTINGS } from '../types.js';

const PRIMITIVES = 2_000_000;
/** `Projector` keeps some thirty objects for each triangle. */
const MOST_FOR_PROJECTOR = 50_000;

export async function raceClippers(bench: Bench, corners: 2 | 3): Promise<void> {
  const { settings } = bench;
  const operation = corners === 2 ? 'clipLines' : 'clipTriangles';
  const count = Math.ceil((PRIMITIVES * settings.points) / DEFAULT_SETTINGS.points);
  for (const percent of [5, 50]) {
    const label = `${percent}% crossing`;
    const shares = `${label}, ${(100 - percent) / 2}% each accepted and rejected`;
    const soup = randomSoup(corners, count, percent / 100);
    const [wasm, webgpu] = BACKENDS.map((backend) =>
      operating(operation, backend, soup, settings, { name: `${backend}, ${label}` }),
    );
    const plain = plainClipper(soup, `plain clipper, ${label}`);
    await bench.race([wasm, webgpu, plain]);
    bench.target(`wasm's speed over the plain clipper's, ${shares}`, plain.name, wasm.name, { atLeast: 2 });
    bench.compare(`webgpu's speed over the plain clipper's, ${shares}`, plain.name, webgpu.name);

    const few = randomSoup(corners, Math.min(count, MOST_FOR_PROJECTOR), percent / 100);
    const ours = operating(operation, 'wasm', few, settings, { name: `wasm on ${grouped(few.count)}, ${label}` });
    const theirs = projector(few, `Projector on ${grouped(few.count)}, ${label}`);
    await bench.race([ours, theirs]);
    bench.target(`wasm's speed over three.js Projector's, ${shares}`, theirs.name, ours.name, { atLeast: 10 });
  }
}
