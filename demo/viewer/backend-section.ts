import { choice } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { section } from '../ui/page.js';
import type { Viewer } from './viewer.js';

export function backendSection(viewer: Viewer): HTMLElement {
  const { backends } = viewer;
  const labels = { webgpu: 'WebGPU', wasm: 'Wasm', reference: 'Reference' };
  const names = choice('Back end', labels, backends.name, (name) => backends.choose(name));
  const about = h('p', { role: 'status' });
  viewer.watch(() => {
    names.set(backends.name);
    if (backends.notice && !backends.gpu) names.disable('webgpu');
    about.className = backends.notice ? 'notice' : 'muted';
    about.textContent = backends.notice || backends.description;
  });
  return section('Back end', names.element, about);
}
