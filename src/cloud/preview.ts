// A first look at files that take long to read.
import { object, whole } from '../core/check.js';
import type { FileGeometry } from '../io/index.js';
import type { OpenCloudOptions } from './cloud.js';
import { joinGeometry, type NamedGeometry } from './join.js';
import { lazPasses } from './laz-passes.js';
import { type CloudFile, type CloudSource, openCloud } from './open.js';

export interface PreviewOptions extends OpenCloudOptions {
  /** About how many to give. Default 250,000. */
  points?: number;
}

export interface Preview extends FileGeometry {
  /** The points in the files. */
  total: number;
}

/**
 * Points from all over LAS or LAZ files, with their attributes, for a small part of the decoding. Their indices mean
 * nothing. Gives nothing if a file has another format, or if there are no more points than were asked for.
 */
export async function previewCloud(
  source: CloudSource | Iterable<CloudSource | CloudFile>,
  options: PreviewOptions = {},
): Promise<Preview | undefined> {
  const { points = 250_000, ...opening } = object(options, 'options');
  whole(points, 'options.points', 1);
  const cloud = await openCloud(source, opening);
  const tiles = cloud.tiles ?? [{ cloud }];
  const files = tiles.flatMap((tile) => lazPasses.get(tile.cloud) ?? []);
  if (files.length < tiles.length) return undefined;
  let total = 0;
  for (const file of files) total += await file.count();
  if (total <= points) return undefined;

  const parts: NamedGeometry[] = [];
  for (const file of files) {
    for await (const chunk of file.preview('Previewing', points / total)) parts.push({ ...chunk, name: cloud.name });
  }
  return { ...joinGeometry(parts, cloud.attributes, cloud.up), total };
}
