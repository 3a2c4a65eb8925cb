import { grouped } from '../core/errors.js';
import { Outcode } from '../core/outcode.js';
import type { Transformed } from '../core/types.js';
import type { Scene } from './scene.js';
import { isReversed } from './upright.js';

/** Each bit of an outcode, with where its points are. Of two that reject as many, the earlier is named. */
function places({ view }: Scene): [bit: number, place: string][] {
  const [near, far] = isReversed(view) ? [Outcode.zHigh, Outcode.zLow] : [Outcode.zLow, Outcode.zHigh];
  return [
    [Outcode.notFinite, 'not finite'],
    [Outcode.behind, 'behind the camera, so the near plane rejects them'],
    [near, 'before the near plane'],
    [far, 'beyond the far plane'],
    [Outcode.lens, "beyond the lens's field"],
    ...(['left', 'right', 'top', 'bottom'] as const).map((side): [number, string] => [
      Outcode[side],
      `outside the ${side} plane`,
    ]),
    ...(view.clipPlanes ?? []).map((_, i): [number, string] => [Outcode.clipPlane << i, `outside clip plane ${i}`]),
  ];
}

/** Says what rejected the most points. It reads the file again, so that a run which sees something pays nothing. */
export async function whyNothing(scene: Scene): Promise<string> {
  const { cloud, view, engine, flags } = scene;
  const tally = new Uint32Array(2 ** 16);
  let total = 0;
  let rows: Transformed | undefined;
  for await (const chunk of cloud.chunks('Looking for the cause')) {
    rows = await engine.transform(chunk, view, { space: 'clip', into: rows });
    // Behind the eye the side planes have crossed, and say nothing of use.
    for (const outcode of rows.outcodes) tally[outcode & Outcode.behind || outcode]++;
    total += rows.count;
  }
  if (total === 0) return `${cloud.name} has no points`;
  if (tally[0] > 0) {
    const culled = flags.cull && flags.cull !== 'none';
    return `some vertices are in view, but ${culled ? `--cull ${flags.cull} leaves` : 'they have'} no triangle`;
  }
  const [count, place] = places(scene)
    .map(
      ([bit, place]) => [tally.reduce((sum, each, outcode) => (outcode & bit ? sum + each : sum), 0), place] as const,
    )
    .reduce((most, each) => (each[0] > most[0] ? each : most));
  return `${grouped(count)} of the ${grouped(total)} points in ${cloud.name} are ${place}`;
}
