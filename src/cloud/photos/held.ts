// A cloud that is read once, and then seen through many views.
import type { DepthImage, Resident } from '../../core/types.js';
import type { Engine } from '../../engine/types.js';
import type { Positions } from '../check.js';
import type { Cloud } from '../cloud.js';
import type { Stage } from '../nearest.js';

/** The points of one upload. This bounds what `project` gives at once, and what waits to be uploaded. */
const PART = 2 ** 21;

/** Consecutive points, from the index `first` on. */
export interface Part {
  first: number;
  resident: Resident;
  /** Only if they were asked for. */
  positions?: Positions;
}

export class HeldCloud {
  readonly parts: Part[] = [];
  count = 0;
  /** The cloud's own r, g, b, or black. */
  color = new Uint8Array(0);
  private image: DepthImage | undefined;

  /** `keepsPositions` asks for a copy beside the engine's. */
  constructor(private readonly keepsPositions: boolean) {}

  /** One pass. Call `destroy` afterwards, also if it fails. */
  async load(engine: Engine, cloud: Cloud, signal: AbortSignal | undefined): Promise<void> {
    const waiting = new (cloud.float64 ? Float64Array : Float32Array)(3 * PART);
    const colors: [at: number, color: Uint8Array][] = [];
    let filled = 0;
    const flush = async (): Promise<void> => {
      const resident = await engine.upload(waiting.subarray(0, filled));
      this.parts.push({
        first: this.count,
        resident,
        positions: this.keepsPositions ? waiting.slice(0, filled) : undefined,
      });
      this.count += filled / 3;
      filled = 0;
    };
    const names = cloud.attributes.filter((name) => name === 'color');
    for await (const { positions, attributes } of cloud.chunks('Reading', names)) {
      signal?.throwIfAborted();
      if (attributes.color) colors.push([3 * this.count + filled, attributes.color]);
      for (let at = 0; at < positions.length; ) {
        const piece = positions.subarray(at, at + waiting.length - filled);
        waiting.set(piece, filled);
        at += piece.length;
        filled += piece.length;
        if (filled === waiting.length) await flush();
      }
    }
    if (filled > 0) await flush();
    this.color = new Uint8Array(3 * this.count);
    for (const [at, color] of colors) this.color.set(color, at);
  }

  /** The nearest point in each pixel, which lasts until the next is drawn. The cloud is not empty. */
  async draw({ engine, view, signal }: Stage): Promise<DepthImage> {
    for (const { first, resident } of this.parts) {
      const options = { into: this.image, signal, accumulate: first > 0, firstSource: first };
      this.image = await engine.rasterize(resident, view, options);
    }
    return this.image as DepthImage;
  }

  destroy(): void {
    for (const { resident } of this.parts.splice(0)) resident.destroy();
  }
}
