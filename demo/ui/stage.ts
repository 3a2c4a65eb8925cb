import { button, describe } from './controls.js';
import { h, type Size } from './dom.js';
import { messageOf } from './format.js';
import { onThemeChange } from './theme.js';

/** The picture's half of a page: a surface that is drawn only when asked, with figures, progress and errors over it. */
export class Stage {
  readonly surface: HTMLElement;
  readonly element: HTMLElement;
  /** Whether a pointer is down on the surface. */
  held = false;
  readonly #figures = h('dl', { className: 'figures' });
  readonly #messages = h('div', { className: 'messages' });
  readonly #tip = h('dl', { className: 'tip', hidden: true });
  readonly #tasks = new Set<HTMLElement>();
  readonly #draw: () => Promise<void>;
  #error?: HTMLElement;
  #warning?: HTMLElement;
  #stale = false;
  #drawing = false;

  constructor(label: string, draw: () => Promise<void>) {
    this.#draw = draw;
    this.surface = h('div', { className: 'surface', role: 'img', ariaLabel: label });
    this.element = h('div', { className: 'stage' }, this.surface, this.#figures, this.#messages, this.#tip);
    new ResizeObserver(() => this.invalidate()).observe(this.surface);
    onThemeChange(() => this.invalidate());
  }

  /** In CSS pixels. */
  get size(): Size {
    return { width: Math.max(this.surface.clientWidth, 2), height: Math.max(this.surface.clientHeight, 2) };
  }

  /** Asks for a frame. One is drawn at a time, so a slow device skips states instead of falling behind. */
  invalidate(): void {
    this.#stale = true;
    if (!this.#drawing) void this.#run();
  }

  setFigures(entries: [string, string][]): void {
    describe(this.#figures, entries);
  }

  /** Shows `entries` beside a point of the surface, or nothing. */
  setTip(tip?: { at: number[]; entries: [string, string][] }): void {
    this.#tip.hidden = !tip;
    if (!tip) return;
    describe(this.#tip, tip.entries);
    const { width, height } = this.size;
    const place = (at: number, size: number, room: number): number =>
      at + size + 24 < room ? at + 16 : Math.max(at - size - 16, 4);
    const [x, y] = [place(tip.at[0], this.#tip.offsetWidth, width), place(tip.at[1], this.#tip.offsetHeight, height)];
    this.#tip.style.translate = `${x}px ${y}px`;
  }

  /** Shows progress while `work` runs, if it has a label, and its error if it fails for any reason but an abort. */
  async task(label: string | undefined, work: (report: (share: number) => void) => Promise<void>): Promise<void> {
    const bar = h('progress', { ariaLabel: label });
    const card = h('div', { className: 'card', role: 'status' }, h('span', {}, label ?? ''), bar);
    if (label) {
      this.#error?.remove();
      this.#messages.append(card);
    }
    this.#tasks.add(card);
    this.#showBusy();
    try {
      await work((value) => Object.assign(bar, { value }));
    } catch (error) {
      if (!(error instanceof DOMException && error.name === 'AbortError')) this.fail(error);
    }
    card.remove();
    this.#tasks.delete(card);
    this.#showBusy();
  }

  fail(error: unknown): void {
    this.#error?.remove();
    this.#error = this.#tell('error', 'alert', [messageOf(error)]);
  }

  /** Shows what is to be said about the files now on show, in place of what was said about the last. */
  warn(messages: string[]): void {
    this.#warning?.remove();
    if (messages.length > 0) this.#warning = this.#tell('warning', 'status', messages);
  }

  #tell(kind: string, role: string, messages: string[]): HTMLElement {
    const lines = messages.map((message) => h('span', {}, message));
    const dismiss = button('Dismiss', () => card.remove());
    const card = h('div', { className: `card ${kind}`, role }, ...lines, dismiss);
    this.#messages.append(card);
    return card;
  }

  async #run(): Promise<void> {
    this.#drawing = true;
    this.#showBusy();
    while (this.#stale) {
      await new Promise(requestAnimationFrame);
      this.#stale = false;
      if (this.element.isConnected) await this.#draw().catch((error) => this.fail(error));
    }
    this.#drawing = false;
    this.#showBusy();
  }

  #showBusy(): void {
    this.surface.ariaBusy = String(this.#drawing || this.#tasks.size > 0);
  }
}
