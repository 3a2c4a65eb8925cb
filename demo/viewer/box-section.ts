import { button } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { decimal } from '../ui/format.js';
import { fold } from '../ui/page.js';
import { OPEN, planesOf } from './section-box.js';
import type { Viewer } from './viewer.js';

const STEPS = 1000;

/** A slider, and a field for an exact coordinate. An empty field, or a slider at its own end, leaves the side open. */
function side(viewer: Viewer, axis: number, end: 'min' | 'max'): HTMLElement {
  const name = `${'xyz'[axis]} ${end === 'min' ? 'from' : 'to'}`;
  const slider = h('input', { type: 'range', min: '0', max: String(STEPS), ariaLabel: `${name}, roughly` });
  const field = h('input', { type: 'number', step: 'any', name, ariaLabel: name });
  const span = (): number[] => [viewer.model?.bounds.min[axis] ?? 0, viewer.model?.bounds.max[axis] ?? 0];
  const set = (value: number): void => {
    const { box = OPEN } = viewer;
    const next = { ...box, [end]: box[end].with(axis, Number.isNaN(value) ? OPEN[end][axis] : value) };
    viewer.setBox(planesOf(next).length > 0 ? next : undefined);
  };
  field.onchange = () => set(field.valueAsNumber);
  slider.oninput = () => {
    const [[low, high], share] = [span(), slider.valueAsNumber / STEPS];
    set(share === Number(end === 'max') ? NaN : Number(decimal(low + share * (high - low))));
  };
  let shown = '';
  viewer.watch(() => {
    const [[low, high], value] = [span(), (viewer.box ?? OPEN)[end][axis]];
    // Other changes must not undo what is being typed.
    if (shown === String([low, high, value])) return;
    shown = String([low, high, value]);
    field.value = Number.isFinite(value) ? String(value) : '';
    field.placeholder = decimal(end === 'min' ? low : high);
    slider.valueAsNumber = STEPS * Math.min(Math.max((value - low) / (high - low) || 0, 0), 1);
  });
  return h('div', { className: 'side' }, h('span', {}, name), slider, field);
}

export function boxSection(viewer: Viewer): HTMLElement {
  const sides = [0, 1, 2].flatMap((axis) => [side(viewer, axis, 'min'), side(viewer, axis, 'max')]);
  const remove = button('Remove the box', () => viewer.setBox(undefined));
  viewer.watch(() => Object.assign(remove, { disabled: !viewer.box }));
  return fold('Section box', ...sides, remove);
}
