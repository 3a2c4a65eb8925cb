import type { Bench } from '../bench.js';
import { BACKENDS, projecting } from '../contestants/engine.js';
import { looping } from '../contestants/loops.js';
import { mainCloud, type Scene } from '../scenes.js';
import type { Contestant, Settings } from '../types.js';

/** Each fast back end and a library loop, with results reused and with new ones. */
export function reusedAndNew(scene: Scene, settings: Settings, prefix = ''): Contestant[] {
  return [false, true].flatMap((fresh) => {
    const variant = (who: string): { name: string; fresh: boolean } => ({
      name: `${prefix}${who}, ${fresh ? 'new' : 'reused'}`,
      fresh,
    });
    const engines = BACKENDS.map((backend) => projecting(backend, scene, settings, variant(backend)));
    return [...engines, looping('three.js', scene, variant('three.js'))];
  });
}

export async function run(bench: Bench): Promise<void> {
  await bench.race(reusedAndNew(mainCloud(bench.settings), bench.settings));
}
