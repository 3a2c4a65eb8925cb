import type { Orbit, UpAxis } from 'clipspace/camera';
import { loadModel, type Source } from '../model/load.js';
import type { Model } from '../model/model.js';
import { AUTOMATIC, type Paint, paintModel } from '../model/paint.js';
import { pixelRatio } from '../ui/dom.js';
import { count, milliseconds, share, titleOf } from '../ui/format.js';
import { attachGestures, type Steerable } from '../ui/gestures.js';
import { Stage } from '../ui/stage.js';
import { Backends } from './backends.js';
import { CAMERAS } from './cameras.js';
import { Display } from './display.js';
import { composeFrame, homeOrbit, type Rig } from './frame.js';
import { attachPicking } from './picking.js';

export const PERSPECTIVE: Rig = { camera: CAMERAS.perspective, amount: CAMERAS.perspective.setting.value };
export const DENSITIES = { light: 0.05, full: 1 };

/** Where a full frame takes longer than this, a moving camera gets coarser ones until it has rested. */
const SLOW_MS = 40;
const REST_MS = 250;
/** A draft's pixels are at most this many times as wide. */
const COARSEST = 3;

/** The model on show and the way it is seen. The viewer's page and the cameras' page share one. */
export class Viewer implements Steerable {
  readonly stage = new Stage('The scene', () => this.#draw());
  readonly backends = new Backends(() => this.#changed());
  readonly display = new Display(this.stage.surface, this.backends);
  model?: Model;
  orbit: Orbit | undefined;
  up: UpAxis = 'z';
  rig = PERSPECTIVE;
  colorMode = AUTOMATIC;
  paint: Paint = {};
  pointScale = 1;
  readonly #listeners: (() => void)[] = [];
  #loading?: AbortController;
  #moved = false;
  #fullMs = 0;
  /** When the draft on show is due to be replaced; 0 for a full frame. */
  #refineAt = 0;

  constructor() {
    attachGestures(this.stage, this);
    attachPicking(this);
    void this.stage.task('Starting', async () => {
      await this.backends.ready;
      const asked = Number(new URLSearchParams(location.search).get('density'));
      const usual = this.backends.gpu?.software === false ? DENSITIES.full : DENSITIES.light;
      if (!this.#loading) this.open({ density: asked > 0 ? Math.min(asked, 4) : usual });
    });
  }

  /** `listener` runs now, and when the model, its colours or the back end change. */
  watch(listener: () => void): void {
    this.#listeners.push(listener);
    listener();
  }

  /** Gives up any read that is under way. The model on show stays if this one fails. */
  open(source: Source): void {
    this.#loading?.abort();
    this.#loading = new AbortController();
    const { signal } = this.#loading;
    void this.stage.task(
      'density' in source ? 'Generating the valley' : `Reading ${titleOf(source)}`,
      async (report) => {
        this.model = await loadModel(source, signal, report);
        this.stage.warn(this.model.warnings);
        this.colorMode = AUTOMATIC;
        this.setUp(this.model.up);
      },
    );
  }

  setUp(up: UpAxis): void {
    this.up = up;
    this.setColorMode(this.colorMode);
    this.reset();
  }

  setColorMode(mode: string): void {
    this.colorMode = mode;
    if (this.model) this.paint = paintModel(this.model, mode, this.up);
    this.#changed();
  }

  setRig(rig: Rig): void {
    const { camera, amount } = rig;
    const same = camera === this.rig.camera;
    const adjusted = same && amount !== this.rig.amount;
    this.rig = rig;
    if (!same) this.reset();
    if (!adjusted || !this.orbit) return;
    const turned = camera === CAMERAS.axonometric && camera.orientation?.(this.up, amount);
    const orientation = turned ? Array.from(turned) : this.orbit.orientation;
    this.steer({ ...this.orbit, orientation, viewAngle: camera.viewAngle?.(amount) ?? 0 });
  }

  steer(orbit: Orbit): void {
    this.orbit = orbit;
    this.#moved = true;
    this.stage.invalidate();
  }

  /** The next frame finds the orbit, since only a stage on show has a size. */
  reset(): void {
    this.orbit = undefined;
    this.stage.invalidate();
  }

  #changed(): void {
    for (const listener of this.#listeners) listener();
    this.stage.invalidate();
  }

  async #draw(): Promise<void> {
    const { model, stage } = this;
    if (!model) return;
    const draft = this.#moved && this.#fullMs > SLOW_MS;
    // A slow frame in the pause of a drag would hold up the rest of it.
    const resting = !this.#moved && this.#refineAt > 0 && (stage.held || performance.now() < this.#refineAt);
    this.#moved = false;
    if (draft || resting) stage.invalidate();
    if (resting) return;

    this.orbit ??= homeOrbit(model, this.up, this.rig, stage.size);
    stage.setTip();
    const { indices } = model;
    const coarseness = draft ? Math.min(Math.ceil(Math.sqrt(this.#fullMs / SLOW_MS)), COARSEST) : 1;
    const thinning = this.backends.name === 'webgpu' && !indices ? coarseness ** 2 : 1;
    const look = { colors: this.paint.colors, pointScale: this.pointScale, thinning };
    const scale = pixelRatio() / coarseness;
    const drawn = await this.display.draw(model, composeFrame(model, this.orbit, this.rig, look, stage.size, scale));
    if (!drawn) return;
    this.#refineAt = draft ? performance.now() + REST_MS : 0;
    if (!draft) this.#fullMs = drawn.ms;
    const visible = Math.min(thinning * drawn.visible, model.count);
    stage.setFigures([
      indices ? ['Triangles', count(indices.length / 3)] : ['Points', count(model.count)],
      // Cutting makes triangles, so a share of the whole would mislead.
      ['In view', indices ? count(drawn.visible) : (thinning > 1 ? '≈ ' : '') + share(visible, model.count)],
      [drawn.call[0], milliseconds(drawn.call[1])],
      ['Frame', milliseconds(drawn.ms)],
    ]);
  }
}
