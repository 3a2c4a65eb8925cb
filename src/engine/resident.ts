import type { Backend, Stored } from '../core/backend.js';
import type { Resident } from '../core/types.js';

/**
 * An upload. Indexed geometry is stored twice: its vertices for points, and the corners that its indices
 * spell out for primitives, so that those too are read in order and culled by blocks.
 */
export class Upload implements Resident {
  readonly count: number;
  /** The engine that made it, and the back end that it had then. */
  readonly owner: object;
  readonly backend: Backend;
  readonly vertices: Stored;
  readonly corners: Stored | undefined;
  destroyed = false;
  private readonly whenIdle: (work: () => void) => void;

  constructor(owner: object, backend: Backend, [vertices, corners]: Stored[], whenIdle: (work: () => void) => void) {
    this.count = vertices.length;
    this.owner = owner;
    this.backend = backend;
    this.vertices = vertices;
    this.corners = corners;
    this.whenIdle = whenIdle;
  }

  destroy(): void {
    if (this.destroyed) return;
    this.destroyed = true;
    this.whenIdle(() => {
      this.vertices.release();
      this.corners?.release();
    });
  }
}
