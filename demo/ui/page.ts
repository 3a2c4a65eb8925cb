import { h } from './dom.js';

export interface Page {
  stage: HTMLElement;
  panel: HTMLElement;
  /** Called each time that the page is shown. */
  enter?(): void;
  /** Takes dropped files. */
  open?(files: File[]): void;
}

export function panel(title: string, lead: string, ...sections: HTMLElement[]): HTMLElement {
  const intro = h('section', {}, h('h1', {}, title), h('p', { className: 'muted' }, lead));
  return h('aside', { className: 'panel', ariaLabel: 'Settings' }, intro, ...sections);
}

export function section(title: string, ...children: HTMLElement[]): HTMLElement {
  return h('section', {}, h('h2', {}, title), ...children);
}

/** A section that starts closed. */
export function fold(title: string, ...children: HTMLElement[]): HTMLElement {
  return h('details', {}, h('summary', {}, title), h('section', {}, ...children));
}

export function row(...children: HTMLElement[]): HTMLElement {
  return h('div', { className: 'row' }, ...children);
}
