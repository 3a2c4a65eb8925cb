import type { Points, View } from '../core/types.js';
import { checkView } from '../core/view.js';
import type { Photo } from '../io/index.js';
import { checkChunk } from '../io/write/rows.js';
import { checkPhoto } from './check.js';
import { upright } from './upright.js';

/** The r, g, b under each row of `points`, which `project` gave for `view`. The photo has the viewport's size, or that `fullSize`. */
export function samplePhoto(points: Points, view: View, photo: Photo): Uint8Array {
  const { width, height, data } = checkPhoto(photo, checkView(view));
  checkChunk({ points, first: 0 });
  const { count, screen } = upright(points, view);
  const full = photo.fullSize ?? photo;
  const [across, down] = [width / full.width, height / full.height];
  // The far edges belong to the last pixels.
  const within = (at: number, size: number): number => Math.max(0, Math.min(Math.floor(at), size - 1));
  const colors = new Uint8Array(3 * count);
  for (let i = 0; i < count; i++) {
    const pixel = within(down * screen[4 * i + 1], height) * width + within(across * screen[4 * i], width);
    for (let c = 0; c < 3; c++) colors[3 * i + c] = data[4 * pixel + c];
  }
  return colors;
}
