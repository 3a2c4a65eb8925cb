// A call of `rasterize` numbers its points consecutively, and takes time for every pixel. So a pass that skips points
// is drawn as if it had no gaps, which keeps the order that settles ties, and the sources are mended afterwards.
import { EMPTY } from '../core/image.js';
import type { DepthImage } from '../core/types.js';
import type { Drawn } from './nearest.js';

export class Gaps {
  /** Where each run of consecutive points starts among those drawn, and how many were skipped before it. */
  private readonly starts = [0];
  private readonly skipped = [0];
  private drawn = 0;

  /** Notes the next points, which follow the last unless `first` says otherwise, and gives their place when drawn. */
  close(count: number, first?: number): number {
    const place = this.drawn;
    if (first !== undefined && first - place !== this.skipped.at(-1)) {
      this.starts.push(place);
      this.skipped.push(first - place);
    }
    this.drawn += count;
    return place;
  }

  /** The same drawing, with sources that count in the whole cloud. */
  reopen(drawing: Drawn): Drawn {
    if (this.starts.length === 1) return drawing;
    return {
      finish: async (): Promise<DepthImage> => {
        const image = await drawing.finish();
        return { ...image, sources: image.sources.map((source) => (source === EMPTY ? EMPTY : this.indexOf(source))) };
      },
      nearest: () => drawing.nearest(),
    };
  }

  private indexOf(place: number): number {
    let [low, high] = [0, this.starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.starts[middle] <= place) low = middle;
      else high = middle;
    }
    return place + this.skipped[low];
  }
}
