import { createEngine, type Engine, type Resident } from 'clipspace';
import type { Model } from '../model/model.js';

interface Opened {
  engine: Engine;
  resident: Resident;
}

/** A model on a CPU engine, uploaded at first need. Points are in spatial order, so a call costs what it touches. */
export class Probe {
  #opened?: Promise<Opened>;

  constructor(
    readonly model: Model,
    private readonly backend: 'wasm' | 'reference',
  ) {}

  open(): Promise<Opened> {
    this.#opened ??= createEngine({ backend: this.backend }).then(async (engine) => {
      try {
        return {
          engine,
          resident: await engine.upload(this.model, { order: this.model.indices ? 'given' : 'spatial' }),
        };
      } catch (error) {
        engine.destroy();
        throw error;
      }
    });
    return this.#opened;
  }

  destroy(): void {
    // Whoever opened it was told of a failure.
    this.#opened?.then(({ engine }) => engine.destroy()).catch(() => undefined);
  }
}
