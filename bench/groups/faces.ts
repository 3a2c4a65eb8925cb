import type { Bench } from '../bench.js';
import { BACKENDS, operating } from '../contestants/engine.js';
import { renderPass } from '../contestants/render-pass.js';
import { scanLoop } from '../contestants/scan-loop.js';
import { hills, wall } from '../meshes.js';
import { DEFAULT_SETTINGS } from '../types.js';

/** A call is slow on a software adapter. */
const MOST_REPEATS = 3;

export async function run(bench: Bench): Promise<void> {
  const { settings } = bench;
  // The screen shrinks with the mesh, so that a triangle keeps its size.
  const scale = Math.sqrt(settings.points / DEFAULT_SETTINGS.points);
  const many = hills(scale);
  for (const [label, scene] of Object.entries({ 'small triangles': many, 'two triangles': wall(scale) })) {
    const [wasm, webgpu] = BACKENDS.map((backend) =>
      operating('rasterizeTriangles', backend, scene, settings, { name: `${backend}, ${label}` }),
    );
    const loop = scanLoop(scene, `scanline loop, ${label}`);
    const pass = renderPass(scene, `render pass, ${label}`);
    await bench.race([wasm, loop, webgpu, pass], Math.min(settings.repeats, MOST_REPEATS));
    const speed = [`wasm's speed over a plain scanline loop's, ${label}`, loop.name, wasm.name] as const;
    const time = [`webgpu's time over a render pass's, ${label}`, webgpu.name, pass.name] as const;
    if (scene === many) {
      bench.target(...speed, { atLeast: 2.5 });
      bench.target(...time, { atMost: 3 });
    } else {
      bench.compare(...speed);
      bench.compare(...time);
    }
  }
}
