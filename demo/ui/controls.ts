// Native controls, which bring their own keyboard and screen-reader behaviour.
import { h } from './dom.js';

export interface Choice<T extends string> {
  element: HTMLElement;
  /** Shows `value`, without reporting a change. */
  set(value: T): void;
  disable(value: T): void;
}

export function button(label: string, onclick: () => void, className = ''): HTMLButtonElement {
  return h('button', { type: 'button', className, onclick }, label);
}

/** Radio buttons, as one bar of segments or as a list. `options` maps each value to its label. */
export function choice<T extends string>(
  name: string,
  options: Record<T, string>,
  initial: NoInfer<T>,
  change: (value: T) => void,
  className: 'segments' | 'list' = 'segments',
): Choice<T> {
  const element = h('div', { className, role: 'radiogroup', ariaLabel: name });
  const inputs = {} as Record<T, HTMLInputElement>;
  for (const value of Object.keys(options) as T[]) {
    const onchange = (): void => change(value);
    inputs[value] = h('input', { type: 'radio', name, value, checked: value === initial, onchange });
    element.append(h('label', {}, inputs[value], h('span', {}, options[value])));
  }
  return {
    element,
    set: (value) => Object.assign(inputs[value], { checked: true }),
    disable: (value) => Object.assign(inputs[value], { disabled: true }),
  };
}

export interface Range {
  label: string;
  min: number;
  max: number;
  step: number;
  value: number;
  format?(value: number): string;
}

export function slider({ label, format = String, ...range }: Range, change: (value: number) => void): HTMLElement {
  const input = h('input', { type: 'range', ariaLabel: label });
  for (const key of ['min', 'max', 'step', 'value'] as const) input[key] = String(range[key]);
  const shown = h('span', { className: 'muted' }, format(range.value));
  input.oninput = () => {
    shown.textContent = format(input.valueAsNumber);
    change(input.valueAsNumber);
  };
  return h('label', { className: 'slider' }, h('span', {}, label), shown, input);
}

export function select(name: string, change: (value: string) => void): HTMLSelectElement {
  const element = h('select', { name, ariaLabel: name, onchange: () => change(element.value) });
  return element;
}

export function setOptions(element: HTMLSelectElement, options: [value: string, label: string][], value: string): void {
  element.replaceChildren(...options.map(([value, label]) => h('option', { value }, label)));
  element.value = value;
}

export function checkbox(label: string, checked: boolean, change: (checked: boolean) => void): HTMLElement {
  const input = h('input', { type: 'checkbox', name: label, checked, onchange: () => change(input.checked) });
  return h('label', { className: 'checkbox' }, input, label);
}

/** Fills a description list. */
export function describe(list: HTMLElement, entries: [term: string, value: string][]): void {
  list.replaceChildren(...entries.map(([term, value]) => h('div', {}, h('dt', {}, term), h('dd', {}, value))));
}
