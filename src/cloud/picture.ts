// From the nearest point in each pixel to a picture.
import { oneOf } from '../core/check.js';
import { bad } from '../core/errors.js';
import { imageSize } from '../core/image.js';
import type { FileGeometry, RgbaImage } from '../io/index.js';
import { resample } from '../io/photo/resample.js';
import type { Cloud } from './cloud.js';
import { attributesToColor, type Coloring, type ColorOptions, colorCloud, colorDistances } from './color.js';
import type { Stage } from './nearest.js';
import { type PaintOptions, paint } from './paint.js';
import { recessionOf, upright } from './upright.js';

/** Over a photo or a clear backdrop, the colours go by depth unless `colorBy` is given. */
export interface PictureOptions extends ColorOptions, PaintOptions {
  /** Paints a mesh's vertices in place of its faces. So does a `pointSize`. */
  vertices?: boolean;
}

/** It fits `writePng`, and `new ImageData(data, width)`. */
export interface Picture extends RgbaImage, Pick<Coloring, 'range'> {
  data: Uint8ClampedArray<ArrayBuffer>;
  /** The points that were painted: the nearest in each pixel. With `faces`, the triangles that show. */
  count: number;
  /** Set if a mesh's faces were painted. */
  faces?: true;
}

export interface Painter {
  /** Those that `paint` needs. */
  attributes: string[];
  paint(nearest: FileGeometry): Promise<Picture>;
}

/** Checks the options before any point is read. The photo is checked already, and is stretched to the stage. */
export function painterOf({ engine, view, signal }: Stage, cloud: Cloud, options: PictureOptions): Painter {
  const { photo, transparent, colorBy, colorRange, up = cloud.up } = options;
  if (oneOf(transparent, 'transparent', [false, true]) && photo) throw bad('transparent', 'cannot go with a photo');
  const byDefault = colorBy === undefined && Boolean(photo || transparent);
  const needed = attributesToColor(cloud, { colorBy: byDefault ? 'depth' : colorBy, colorRange, up });
  const byDistance = byDefault || (colorBy === 'depth' && needed.length === 0);
  const [width, height] = imageSize(view.viewport);
  return {
    attributes: byDistance ? [] : needed,
    async paint(nearest: FileGeometry): Promise<Picture> {
      // Projected again, for their places within their pixels.
      const points = upright(await engine.project(nearest, view, { signal }), view);
      const { count, sources, screen } = points;
      const distances = new Float32Array(byDistance ? nearest.positions.length / 3 : 0).fill(NaN);
      if (byDistance) for (let row = 0; row < count; row++) distances[sources[row]] = screen[4 * row + 3];
      const { colors, range } = byDistance
        ? colorDistances(distances, recessionOf(view), colorRange)
        : colorCloud(nearest, { colorBy, colorRange, up });
      const fitted = { ...options, photo: photo && resample(photo, { width, height }) };
      return { width, height, data: paint(points, colors, view, fitted), count, range };
    },
  };
}
