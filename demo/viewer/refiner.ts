import type { View } from 'clipspace';
import type { Reader } from '../model/load.js';
import type { Model } from '../model/model.js';
import type { Stage } from '../ui/stage.js';

/** How long the camera must be still before more is read, or shown. */
const REST_MS = 200;

/** Reads what each view needs of files that are held in part, once the camera rests. */
export class Refiner {
  /** `'exact'` if every point in view is held, and `'coarse'` if they are too many. */
  state: 'reading' | 'exact' | 'coarse' | 'failed' = 'reading';
  /** How much of the files has been read, where they are being read whole. */
  progress?: number;
  #view?: View;
  #key = '';
  #running = false;
  #closed = false;

  constructor(
    private readonly reader: Reader,
    private readonly stage: Stage,
    private readonly changed: () => void,
    private readonly adopt: (model: Model) => Promise<void>,
  ) {}

  follow(view: View): void {
    const key = JSON.stringify(view);
    if (key === this.#key || this.#closed) return;
    [this.#view, this.#key] = [view, key];
    if (this.#running) return;
    this.#running = true;
    this.state = 'reading';
    this.progress = undefined;
    this.changed();
    void this.stage.task(undefined, () => this.#run());
  }

  close(): void {
    this.#closed = true;
    this.reader.close();
  }

  async #rest(): Promise<void> {
    let before: View | undefined;
    while (before !== this.#view || this.stage.held) {
      before = this.#view;
      await new Promise((done) => setTimeout(done, REST_MS));
    }
  }

  async #run(): Promise<void> {
    try {
      await this.#rest();
      while (this.state === 'reading' && this.#view) {
        const view = this.#view;
        const { model, exact } = await this.reader.refine(view, (share) => {
          this.progress = share;
          this.changed();
        });
        // A new model takes an upload, which would be felt in a move.
        if (view !== this.#view || this.stage.held) await this.#rest();
        if (model && !this.#closed) await this.adopt(model);
        if (this.#closed) return;
        if (view === this.#view) this.state = exact ? 'exact' : 'coarse';
        this.changed();
      }
    } catch (error) {
      this.state = 'failed';
      this.changed();
      throw error;
    } finally {
      this.#running = false;
    }
  }
}
