import type { Backend, Stored } from '../core/backend.js';
import type { Call } from '../core/call.js';
import type { Topology } from '../core/geometry.js';
import { copyPages, type Paged, type Pager } from '../core/pages.js';
import type { Resident } from '../core/types.js';

/**
 * An upload. Indexed geometry is stored twice: its vertices for points, and the corners that its indices
 * spell out for primitives, so that those too are read in order and culled by blocks.
 */
export class Upload implements Resident {
  readonly count: number;
  /** The engine that made it. */
  readonly owner: object;
  /** The back end that holds it. */
  backend: Backend;
  destroyed = false;
  /** The vertices, and the corners if there are indices. */
  private parts: Stored[];
  private readonly discard: (upload: Upload) => void;

  /** `discard` calls `release` once the calls already made have settled. */
  constructor(owner: object, backend: Backend, parts: Stored[], discard: (upload: Upload) => void) {
    this.count = parts[0].length;
    this.owner = owner;
    this.backend = backend;
    this.parts = parts;
    this.discard = discard;
  }

  get indexed(): boolean {
    return this.parts.length > 1;
  }

  partFor({ corners }: Topology): Stored {
    return this.parts[corners > 1 && this.indexed ? 1 : 0];
  }

  /** Copies it to another back end that keeps pages. Gives the function that makes the copy its own. */
  async copyTo(backend: Backend, call: Call): Promise<() => void> {
    const [from, to] = [this.backend.pager, backend.pager] as Pager<unknown>[];
    const parts: Stored[] = [];
    for (const part of this.parts) parts.push(await copyPages(part as Paged<unknown>, from, to, call));
    return (): void => {
      this.backend = backend;
      this.parts = parts;
    };
  }

  release(): void {
    for (const part of this.parts) part.release();
  }

  destroy(): void {
    if (this.destroyed) return;
    this.destroyed = true;
    this.discard(this);
  }
}
