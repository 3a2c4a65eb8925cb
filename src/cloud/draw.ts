// One pass that fills several depth images, by the shortest way that the cloud allows.
import type { View } from '../core/types.js';
import type { GeometryChunk } from '../io/index.js';
import type { Cloud } from './cloud.js';
import { Gaps } from './gaps.js';
import { Drawing, type Drawn, type Stage } from './nearest.js';
import { KEPT_ATTRIBUTES, RecordDrawing } from './nearest-records.js';
import { chunksInRange } from './range.js';
import { recordPasses, tiledRecords, withheldTallies } from './records.js';

export interface Sheet {
  pointSize: number;
  /** The attributes to keep of each pixel's point. Without them, `nearest` cannot be called. */
  names?: string[];
}

/** Another use for the chunks of the same pass. */
export interface Rider {
  /** Those that it needs, or else all. */
  attributes: readonly string[] | undefined;
  take(chunk: GeometryChunk): Promise<void>;
}

/** Draws the points in the range of `view`, once for each sheet. */
export async function drawCloud(
  stage: Stage,
  cloud: Cloud,
  view: View,
  sheets: Sheet[],
  rider?: Rider,
): Promise<Drawn[]> {
  const needed = sheets.flatMap(({ names }) => names ?? []);
  const gaps = new Gaps();
  const { pass, headers } = tiledRecords.get(cloud) ?? { pass: recordPasses.get(cloud) };
  if (pass && !rider && !view.range && needed.every((name) => KEPT_ATTRIBUTES.includes(name))) {
    const tally = withheldTallies.get(cloud);
    const drawings = sheets.map(
      ({ pointSize, names }) => new RecordDrawing(stage, Boolean(tally), pointSize, names, headers),
    );
    for await (const records of pass('Drawing', needed, stage.part)) {
      stage.signal?.throwIfAborted();
      gaps.close(records.count, records.first);
      for (const drawing of drawings) await drawing.add(records);
    }
    tally?.(drawings[0].withheld);
    return drawings.map((drawing) => gaps.reopen(drawing));
  }
  const drawings = sheets.map(({ pointSize, names }) => new Drawing(stage, pointSize, names));
  const attributes = rider ? rider.attributes && [...needed, ...rider.attributes] : needed;
  for await (const chunk of chunksInRange(cloud, view, rider ? 'Projecting' : 'Drawing', attributes, stage.part)) {
    stage.signal?.throwIfAborted();
    const first = gaps.close(chunk.positions.length / 3, chunk.first);
    for (const drawing of drawings) await drawing.add({ ...chunk, first });
    await rider?.take(chunk);
  }
  return drawings.map((drawing) => gaps.reopen(drawing));
}
