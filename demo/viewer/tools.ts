import type { View } from 'clipspace';
import type { Model } from '../model/model.js';
import { pack } from '../model/ramp.js';
import { placeIn } from '../ui/gestures.js';
import type { Overlay } from './overlay.js';
import { type Pickable, pickAt, pointOf } from './picking.js';

export type Tool = 'orbit' | 'lasso' | 'measure';

interface Host extends Pickable {
  readonly overlay: Overlay;
  changed(): void;
  tell(): void;
}

/** The most corners that a region may have. */
const MOST_CORNERS = 4096;
/** In CSS pixels: the least step between a lasso's corners, and the most that a click may slip. */
const STEP = 3;
const SELECTED = pack(255, 0, 255);
/** For the rest, where colour would go by depth. */
const UNSELECTED = pack(170, 170, 170);

/** What a drag or a click does besides steering: a lasso selects, and two clicks measure. */
export class Tools {
  tool: Tool = 'orbit';
  /** The measured points, as the file has them: none, one or two. */
  ends: number[][] = [];
  /** How many of the points on show are selected. */
  selected = 0;
  #lasso?: View;
  #highlight?: { key: unknown[]; colors: Uint32Array };

  constructor(private readonly host: Host) {}

  /** The view in which the lasso was drawn, with its region and the present section box. */
  get selection(): View | undefined {
    return this.#lasso && { ...this.#lasso, clipPlanes: this.host.view?.clipPlanes };
  }

  choose(tool: Tool): void {
    this.tool = tool;
    this.host.stage.surface.dataset.tool = tool;
    this.host.changed();
  }

  clear(): void {
    this.ends = [];
    this.#lasso = this.#highlight = undefined;
    this.choose('orbit');
  }

  /** `colors` with the selection marked. A draft makes do with the last one found. */
  async highlight(model: Model, colors: Uint32Array | undefined, draft: boolean): Promise<Uint32Array | undefined> {
    const { selection } = this;
    if (!selection) return colors;
    const key = [model, colors, this.#lasso, String(selection.clipPlanes)];
    const last = this.#highlight;
    if (last && key.every((part, i) => part === last.key[i] || (draft && i > 1))) return last.colors;
    const { engine, resident } = await this.host.display.probe(model).open();
    const { count, sources } = await engine.project(resident, selection);
    const marked = colors?.slice() ?? new Uint32Array(model.count).fill(UNSELECTED);
    for (let row = 0; row < count; row++) marked[sources[row]] = SELECTED;
    this.#highlight = { key, colors: marked };
    this.selected = count;
    this.host.tell();
    return marked;
  }

  attach(): void {
    const { stage, overlay } = this.host;
    const { surface } = stage;
    let pressed = [0, 0];
    let stroke: { pointer: number; corners: number[] } | undefined;
    const endStroke = (): void => {
      stroke = undefined;
      overlay.showLasso([]);
    };
    const press = (event: PointerEvent): void => {
      pressed = placeIn(surface, event);
      if (this.tool !== 'lasso' || !surface.contains(event.target as Node) || event.button || event.shiftKey) return;
      event.stopPropagation();
      surface.setPointerCapture(event.pointerId);
      stroke ??= { pointer: event.pointerId, corners: [...pressed] };
    };
    // On the way down, so that the gestures do not take it for the start of a turn.
    stage.element.addEventListener('pointerdown', press, { capture: true });
    surface.addEventListener('pointermove', (event) => {
      if (stroke?.pointer !== event.pointerId) return;
      const [x, y] = placeIn(surface, event);
      const [lastX, lastY] = stroke.corners.slice(-2);
      if (Math.hypot(x - lastX, y - lastY) < STEP) return;
      // A very long stroke loses every second corner.
      if (stroke.corners.length === 2 * MOST_CORNERS) stroke.corners = stroke.corners.filter((_, i) => i % 4 < 2);
      stroke.corners.push(x, y);
      overlay.showLasso(stroke.corners);
    });
    surface.addEventListener('pointercancel', endStroke);
    surface.addEventListener('pointerup', ({ pointerId }) => {
      if (stroke?.pointer !== pointerId) return;
      const [region, { view }] = [stroke.corners, this.host];
      endStroke();
      if (!view || region.length < 6) return;
      this.#lasso = { ...view, region };
      this.choose('orbit');
    });
    surface.addEventListener('click', (event) => {
      const at = placeIn(surface, event);
      if (Math.hypot(at[0] - pressed[0], at[1] - pressed[1]) <= STEP) void this.#measure(at);
    });
    surface.addEventListener('keydown', ({ key }) => {
      if (key === 'Enter') void this.#measure([stage.size.width / 2, stage.size.height / 2]);
      if (key !== 'Escape') return;
      endStroke();
      this.clear();
    });
  }

  async #measure(at: number[]): Promise<void> {
    const picked = this.tool === 'measure' && (await pickAt(this.host, at));
    if (!picked) return;
    this.ends = [...(this.ends.length === 1 ? this.ends : []), pointOf(picked)];
    this.host.changed();
  }
}
