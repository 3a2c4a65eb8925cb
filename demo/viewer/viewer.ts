import type { View } from 'clipspace';
import type { Orbit, UpAxis } from 'clipspace/camera';
import { withoutClasses } from '../model/classes.js';
import { Reader, type Source } from '../model/load.js';
import type { Box, Model } from '../model/model.js';
import { AUTOMATIC, type Paint, paintModel } from '../model/paint.js';
import { pixelRatio } from '../ui/dom.js';
import { count, milliseconds, share, titleOf } from '../ui/format.js';
import { attachGestures, type Steerable } from '../ui/gestures.js';
import { Stage } from '../ui/stage.js';
import { Backends } from './backends.js';
import { CAMERAS } from './cameras.js';
import { Display } from './display.js';
import { composeFrame, homeOrbit, type Rig } from './frame.js';
import { Overlay } from './overlay.js';
import { attachPicking, pickAt, pointOf } from './picking.js';
import { Refiner } from './refiner.js';
import { planesOf } from './section-box.js';
import { Tools } from './tools.js';

export const PERSPECTIVE: Rig = { camera: CAMERAS.perspective, amount: CAMERAS.perspective.setting.value };
export const DENSITIES = { light: 0.05, full: 1 };

/** Where a full frame takes longer than this, a moving camera gets coarser ones until it has rested. */
const SLOW_MS = 40;
const REST_MS = 250;
/** A draft's pixels are at most this many times as wide. */
const COARSEST = 3;
/** The most points that the CPU draws while the camera moves. A coarser draft gets fewer. */
const BUDGET = 2_000_000;
/** The most points of COPC files that are held at once, unless `?points=` says. */
const HELD = 3_000_000;
/** How far from the pointer the wheel looks for something to close in on, in CSS pixels. */
const AIM_REACHES = [12, 100];

const asked = (name: string): number => Number(new URLSearchParams(location.search).get(name));

/** The model on show and the way it is seen. The viewer's page and the cameras' page share one. */
export class Viewer implements Steerable {
  readonly stage = new Stage('The scene', () => this.#draw());
  readonly backends = new Backends(() => this.changed());
  readonly display = new Display(this.stage.surface, this.backends);
  readonly overlay = new Overlay(this.stage);
  readonly tools = new Tools(this);
  /** What was dropped, which is nothing for the valley. */
  files: File[] = [];
  model?: Model;
  /** The model of the last frame, which lacks the hidden classes. */
  shown?: Model;
  /** There while the model is only a part of its files. */
  refiner?: Refiner;
  hiddenClasses: number[] = [];
  /** The section box. A side that is open is infinite. */
  box?: Box;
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
  /** What the last full frame had in view. */
  #visible = 0;
  #filtered?: { model: Model; classes: number[]; shown: Model };
  /** When the draft on show is due to be replaced; 0 for a full frame. */
  #refineAt = 0;

  constructor() {
    attachGestures(this.stage, this);
    attachPicking(this);
    this.tools.attach();
    void this.stage.task('Starting', async () => {
      await this.backends.ready;
      const usual = this.backends.gpu?.software === false ? DENSITIES.full : DENSITIES.light;
      if (!this.#loading) this.open({ density: asked('density') > 0 ? Math.min(asked('density'), 4) : usual });
    });
  }

  /** `listener` runs now, and when anything changes but the camera. */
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
        const reader = new Reader();
        this.model = await reader.open(source, signal, report, asked('points') > 0 ? asked('points') : HELD);
        this.refiner?.close();
        const partial = this.model.count < this.model.total;
        const adopt = (model: Model): Promise<void> => this.#adopt(model);
        this.refiner = partial ? new Refiner(reader, this.stage, () => this.tell(), adopt) : undefined;
        this.files = 'density' in source ? [] : source;
        this.hiddenClasses = [];
        this.box = undefined;
        this.tools.clear();
        this.stage.warn(this.model.warnings);
        this.colorMode = AUTOMATIC;
        this.setUp(this.model.up);
      },
    );
  }

  /** What the stage shows, in CSS pixels. A stereo pair has no one view. */
  get view(): View | undefined {
    const { orbit, rig } = this;
    if (!orbit || rig.camera.stereo) return undefined;
    return { ...rig.camera.eyes(orbit, this.stage.size, rig.amount)[0].view, clipPlanes: planesOf(this.box) };
  }

  /** Any nearer, the eye would be among the points. */
  get clearance(): number {
    return this.model && !this.model.indices ? 2 * this.model.spacing : 0;
  }

  async aim(at: number[]): Promise<number[] | undefined> {
    const picked = await pickAt(this, at, AIM_REACHES);
    return picked && pointOf(picked);
  }

  setBox(box: Box | undefined): void {
    this.box = box;
    this.#moved = true;
    this.changed();
  }

  setHiddenClasses(classes: number[]): void {
    this.hiddenClasses = classes;
    this.changed();
  }

  setUp(up: UpAxis): void {
    this.up = up;
    this.setColorMode(this.colorMode);
    this.reset();
  }

  setColorMode(mode: string): void {
    this.colorMode = mode;
    if (this.model) this.paint = paintModel(this.model, mode, this.up);
    this.changed();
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

  /** For a change that needs no frame. */
  tell(): void {
    for (const listener of this.#listeners) listener();
  }

  changed(): void {
    this.tell();
    this.stage.invalidate();
  }

  /** Puts more of the same files in the place of the model, which is drawn until they are uploaded. */
  async #adopt(model: Model): Promise<void> {
    const { model: before, hiddenClasses: classes } = this;
    const shown = await withoutClasses(model, classes);
    await this.display.prepare(shown);
    if (this.model !== before) return;
    this.model = model;
    this.#filtered = { model, classes, shown };
    if (this.orbit) this.orbit = { ...this.orbit, sphere: { center: model.origin, radius: model.radius } };
    if (String(model.warnings) !== String(before?.warnings)) this.stage.warn(model.warnings);
    if (model.count === model.total) {
      this.refiner?.close();
      this.refiner = undefined;
    }
    this.setColorMode(this.colorMode);
  }

  async #filter(model: Model): Promise<Model> {
    const classes = this.hiddenClasses;
    if (this.#filtered?.model !== model || this.#filtered.classes !== classes) {
      this.#filtered = { model, classes, shown: await withoutClasses(model, classes) };
    }
    this.shown = this.#filtered.shown;
    return this.shown;
  }

  async #draw(): Promise<void> {
    const { stage } = this;
    const read = this.model;
    if (!read) return;
    const model = await this.#filter(read);
    if (read !== this.model) return;
    const { indices } = model;
    const onDevice = this.backends.name === 'webgpu';
    const budgeted = !onDevice && !indices;
    const slow = this.#fullMs > SLOW_MS;
    const draft = this.#moved && (slow || (budgeted && model.count > BUDGET));
    // A slow frame in the pause of a drag would hold up the rest of it.
    const resting = !this.#moved && this.#refineAt > 0 && (stage.held || performance.now() < this.#refineAt);
    this.#moved = false;
    if (draft || resting) stage.invalidate();
    if (resting) return;

    this.orbit ??= homeOrbit(model, this.up, this.rig, stage.size);
    const { orbit, view } = this;
    stage.setTip();
    const draftMs = this.#fullMs / (budgeted ? Math.max(this.#visible / BUDGET, 1) : 1);
    const coarseness = draft && slow ? Math.min(Math.ceil(Math.sqrt(draftMs / SLOW_MS)), COARSEST) : 1;
    const budget = draft && budgeted ? Math.floor(BUDGET / coarseness ** 2) : undefined;
    const stride = onDevice && !indices ? coarseness ** 2 : 1;
    const thinning = budget ? Math.max(this.#visible / budget, 1) : stride;
    const colors = await this.tools.highlight(model, this.paint.colors, draft);
    const look = { colors, pointScale: this.pointScale, thinning, budget, clipPlanes: planesOf(this.box) };
    const scale = pixelRatio() / coarseness;
    const frame = composeFrame(model, orbit, this.rig, look, stage.size, scale);
    this.refiner?.follow(view ?? frame.eyes[0].view);
    const drawn = await this.display.draw(model, frame);
    if (!drawn) return;
    await this.overlay.draw(view, model.bounds, this.box, this.tools.ends);
    this.#refineAt = draft ? performance.now() + REST_MS : 0;
    if (!draft) [this.#fullMs, this.#visible] = [drawn.ms, drawn.visible ?? 0];
    const visible = (stride > 1 ? '≈ ' : '') + share(Math.min(stride * (drawn.visible ?? 0), model.count), model.count);
    const loaded: [string, string][] = model.count < model.total ? [['Loaded', share(model.count, model.total)]] : [];
    stage.setFigures([
      indices ? ['Triangles', count(indices.length / 3)] : ['Points', count(model.total)],
      ...loaded,
      // Cutting makes triangles, so a share of the whole would mislead.
      budget ? ['Draft', `up to ${count(budget)}`] : ['In view', indices ? count(drawn.visible ?? 0) : visible],
      [drawn.call[0], milliseconds(drawn.call[1])],
      ['Frame', milliseconds(drawn.ms)],
    ]);
  }
}
