import type { Points, View } from '../core/types.js';
import { checkView } from '../core/view.js';
import type { Photo } from '../io/index.js';
import { checkChunk } from '../io/write/rows.js';
import { checkPhoto } from './check.js';

/** Finds the photo's pixel that lies under an x and y of a view. A class, so that a loop over points can inline it. */
export class PixelFinder {
  private readonly width: number;
  private readonly height: number;
  private readonly left: number;
  private readonly top: number;
  private readonly across: number;
  private readonly down: number;

  constructor(view: View, photo: Photo) {
    const checked = checkView(view);
    const { width, height } = checkPhoto(photo, checked);
    const full = photo.fullSize ?? photo;
    this.width = width;
    this.height = height;
    this.left = checked.x;
    this.top = checked.topLeft ? checked.y : checked.y + checked.height;
    this.across = width / full.width;
    this.down = ((checked.topLeft ? 1 : -1) * height) / full.height;
  }

  /** The pixel's number. The far edges belong to the last pixels. */
  at(x: number, y: number): number {
    const column = Math.max(0, Math.min((this.across * (x - this.left)) | 0, this.width - 1));
    const row = Math.max(0, Math.min((this.down * (y - this.top)) | 0, this.height - 1));
    return row * this.width + column;
  }
}

/** The r, g, b under each row of `points`, which `project` gave for `view`. The photo has the viewport's size, or that `fullSize`. */
export function samplePhoto(points: Points, view: View, photo: Photo): Uint8Array {
  const pixels = new PixelFinder(view, photo);
  checkChunk({ points, first: 0 });
  const { count, screen } = points;
  const colors = new Uint8Array(3 * count);
  for (let i = 0; i < count; i++) {
    const pixel = pixels.at(screen[4 * i], screen[4 * i + 1]);
    for (let c = 0; c < 3; c++) colors[3 * i + c] = photo.data[4 * pixel + c];
  }
  return colors;
}
