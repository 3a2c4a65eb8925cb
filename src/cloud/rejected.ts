import { depthScale, nearIsHigh } from '../core/depth.js';
import { grouped } from '../core/errors.js';
import { Outcode } from '../core/outcode.js';
import type { Transformed, View } from '../core/types.js';
import type { Engine } from '../engine/types.js';
import { checkCloudView } from './check.js';
import { asCloud, type CloudInput } from './cloud.js';
import { chunksInRange } from './range.js';

/** A bit above every outcode. */
const WITHHELD = 2 ** 16;

/** Each bit of an outcode, with where its points are. Of two that reject as many, the earlier is named. */
function places(view: View): [bit: number, place: string][] {
  const [near, far] = nearIsHigh(checkCloudView(view)) ? [Outcode.zHigh, Outcode.zLow] : [Outcode.zLow, Outcode.zHigh];
  // Such a lens has no behind, and its near and far are spheres.
  const { radial } = depthScale(checkCloudView(view));
  return [
    [WITHHELD, 'withheld'],
    [Outcode.notFinite, 'not finite'],
    [Outcode.behind, radial ? "at the lens's centre" : 'behind the camera, so the near plane rejects them'],
    [near, radial ? 'closer than the near distance' : 'before the near plane'],
    [far, radial ? 'beyond the far distance' : 'beyond the far plane'],
    [Outcode.lens, "beyond the lens's field"],
    ...(['left', 'right', 'top', 'bottom'] as const).map((side): [number, string] => [
      Outcode[side],
      radial ? `past the picture's ${side} edge` : `outside the ${side} plane`,
    ]),
    ...(view.clipPlanes ?? []).map((_, i): [number, string] => [Outcode.clipPlane << i, `outside clip plane ${i}`]),
    [Outcode.region, 'outside the region'],
  ];
}

/**
 * Says in a sentence what keeps the most points out of a view, or gives nothing if some are in it. It takes a pass
 * of its own, so that a job which sees something pays nothing.
 */
export async function explainEmptyView(engine: Engine, input: CloudInput, view: View): Promise<string | undefined> {
  const cloud = asCloud(input);
  const causes = places(view);
  const histogram = new Uint32Array(WITHHELD + 1);
  let total = 0;
  let rows: Transformed | undefined;
  for await (const chunk of chunksInRange(cloud, view, 'Looking for the cause', [])) {
    rows = await engine.transform(chunk, { ...view, range: undefined }, { space: 'clip', into: rows });
    // Behind the eye the side planes have crossed, and say nothing of use.
    for (let i = 0; i < rows.count; i++) {
      const outcode = rows.outcodes[i];
      if (outcode & Outcode.notFinite && chunk.attributes.withheld?.[i]) histogram[WITHHELD]++;
      else histogram[outcode & Outcode.behind || outcode]++;
    }
    total += rows.count;
  }
  if (total === 0) return `${cloud.name} has no points`;
  if (histogram[0] > 0) return undefined;
  const [count, place] = causes
    .map(
      ([bit, place]) =>
        [histogram.reduce((sum, each, outcode) => (outcode & bit ? sum + each : sum), 0), place] as const,
    )
    .reduce((most, each) => (each[0] > most[0] ? each : most));
  return `${grouped(count)} of the ${grouped(total)} points in ${cloud.name} are ${place}`;
}
