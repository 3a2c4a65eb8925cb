import type { Points, View } from '../core/types.js';
import { checkView } from '../core/view.js';
import type { Photo } from '../io/index.js';
import { checkChunk } from '../io/write/rows.js';
import { checkPhoto } from './check.js';

/** Gives the number of the photo's pixel that lies under an x and y of `view`. */
export function pixelFinder(view: View, photo: Photo): (x: number, y: number) => number {
  const checked = checkView(view);
  const { width, height } = checkPhoto(photo, checked);
  const { x: left, y: start, height: rows, topLeft } = checked;
  const full = photo.fullSize ?? photo;
  const [across, down] = [width / full.width, height / full.height];
  // The far edges belong to the last pixels.
  const within = (at: number, size: number): number => Math.max(0, Math.min(Math.floor(at), size - 1));
  return (x, y) =>
    within(down * (topLeft ? y - start : rows - (y - start)), height) * width + within(across * (x - left), width);
}

/** The r, g, b under each row of `points`, which `project` gave for `view`. The photo has the viewport's size, or that `fullSize`. */
export function samplePhoto(points: Points, view: View, photo: Photo): Uint8Array {
  const pixelAt = pixelFinder(view, photo);
  checkChunk({ points, first: 0 });
  const { count, screen } = points;
  const colors = new Uint8Array(3 * count);
  for (let i = 0; i < count; i++) {
    const pixel = pixelAt(screen[4 * i], screen[4 * i + 1]);
    for (let c = 0; c < 3; c++) colors[3 * i + c] = photo.data[4 * pixel + c];
  }
  return colors;
}
