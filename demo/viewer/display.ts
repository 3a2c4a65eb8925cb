import type { BackendName } from 'clipspace';
import type { Model } from '../model/model.js';
import { Probe } from '../render/probe.js';
import { type Drawn, EMPTY, type Frame, type Renderer } from '../render/renderer.js';
import type { Size } from '../ui/dom.js';
import { messageOf } from '../ui/format.js';
import type { Backends } from './backends.js';

/** How far from the pointer a vertex may be picked, as a share of the picture's height. */
export const PICK_REACH = 0.008;

/** Keeps a renderer for the present model and back end, and its canvas in `surface`. */
export class Display {
  #current?: { renderer: Renderer; model: Model; backend: BackendName };
  /** The size of the last frame, while no other is under way. */
  #shown?: Size;
  #probe?: Probe;
  #next?: Probe;

  constructor(
    private readonly surface: HTMLElement,
    private readonly backends: Backends,
  ) {}

  /** Only the present model's is kept. */
  probe(model: Model): Probe {
    if (this.#probe?.model !== model) {
      this.#probe?.destroy();
      const ready = this.#next?.model === model;
      if (!ready) this.#next?.destroy();
      this.#probe = (ready && this.#next) || new Probe(model, 'wasm');
      this.#next = undefined;
    }
    return this.#probe;
  }

  /** Uploads a model while frames of the present one go on, for `probe` to find. */
  async prepare(model: Model): Promise<void> {
    if (this.backends.name !== 'wasm') return;
    const probe = new Probe(model, 'wasm');
    await probe.open();
    this.#next?.destroy();
    this.#next = probe;
  }

  /** Gives nothing if WebGPU failed, in which case the back end has changed. */
  async draw(model: Model, frame: Frame): Promise<(Drawn & { ms: number }) | undefined> {
    const backend = this.backends.name;
    this.#shown = undefined;
    try {
      if (this.#current?.model !== model || this.#current.backend !== backend) {
        this.#release();
        this.#current = { renderer: await this.backends.createRenderer(model, this.probe(model)), model, backend };
      }
      const { renderer } = this.#current;
      const start = performance.now();
      const drawing = renderer.draw(frame);
      if (!renderer.canvas.parentNode) this.surface.replaceChildren(renderer.canvas);
      const drawn = await drawing;
      this.#shown = frame;
      return { ...drawn, ms: performance.now() - start };
    } catch (error) {
      this.#release();
      if (backend !== 'webgpu') throw error;
      if (this.backends.gpu) this.backends.fallBack(`WebGPU could not draw this (${messageOf(error)})`);
      return undefined;
    }
  }

  /** For a mesh, whose faces hide vertices: the one that is drawn nearest to a place in the picture, given from 0 to 1 on each axis. */
  async pick(model: Model, across: number, down: number): Promise<number | undefined> {
    if (!this.#shown || this.#current?.model !== model) return undefined;
    const { width, height } = this.#shown;
    const [x, y, reach] = [across * width, down * height, PICK_REACH * height + 1].map(Math.floor);
    const [left, top] = [Math.max(x - reach, 0), Math.max(y - reach, 0)];
    const [columns, rows] = [Math.min(x + reach + 1, width) - left, Math.min(y + reach + 1, height) - top];
    if (columns <= 0 || rows <= 0) return undefined;
    const vertices = await this.#current.renderer.read(left, top, columns, rows);
    let [nearest, least] = [EMPTY, Infinity];
    vertices.forEach((vertex, i) => {
      const distance = Math.hypot(left + (i % columns) - x, top + Math.floor(i / columns) - y);
      if (vertex !== EMPTY && distance < least) [nearest, least] = [vertex, distance];
    });
    return nearest === EMPTY ? undefined : nearest;
  }

  #release(): void {
    this.#current?.renderer.destroy();
    this.#current = undefined;
  }
}
