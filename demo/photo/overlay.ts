import type { Engine, View } from 'clipspace';
import { type Picture, paintCloud } from 'clipspace/cloud';
import { writeCsv, writeDepthPng } from 'clipspace/io';
import type { Model } from '../model/model.js';

/** The widest dot that the library draws. */
const LARGEST_DOT = 64;

/**
 * The scan's points on a clear backdrop, and how many are in view. A dot looks as large as one of `size` pixels
 * does in a photo 1,000 pixels wide.
 */
export async function paintOverlay(
  engine: Engine,
  model: Model,
  view: View,
  size: number,
): Promise<{ picture: Picture; visible: number }> {
  const pointSize = Math.min(Math.round(size * Math.max(view.viewport.width / 1000, 1)), LARGEST_DOT);
  const [picture, points] = await Promise.all([
    paintCloud(engine, model, view, { transparent: true, pointSize }),
    engine.project(model, view),
  ]);
  return { picture, visible: points.count };
}

export async function visibleCsv(engine: Engine, model: Model, view: View): Promise<BlobPart> {
  return writeCsv(await engine.project(model, view));
}

export async function depthPng(engine: Engine, model: Model, view: View): Promise<BlobPart> {
  return writeDepthPng(await engine.rasterize(model, view), { view });
}
