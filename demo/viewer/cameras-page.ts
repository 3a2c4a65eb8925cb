import { choice, slider } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { type Page, panel, section } from '../ui/page.js';
import { backendSection } from './backend-section.js';
import { CAMERAS, type Camera, type CameraName } from './cameras.js';
import { PERSPECTIVE, type Viewer } from './viewer.js';

export function camerasPage(viewer: Viewer): Page {
  const details = h('section');
  let rig = PERSPECTIVE;
  const show = (camera: Camera): void => {
    const adjust = (amount: number): void => {
      rig = { camera, amount };
      viewer.setRig(rig);
    };
    adjust(camera.setting?.value ?? 0);
    details.replaceChildren(
      h('h2', {}, camera.label),
      h('p', {}, camera.about),
      ...(camera.setting ? [slider(camera.setting, adjust)] : []),
      h('p', { className: 'muted' }, 'Made with ', h('code', {}, camera.source)),
    );
  };
  const labels = Object.fromEntries(Object.entries(CAMERAS).map(([name, { label }]) => [name, label]));
  const list = choice('Camera', labels, 'perspective', (name) => show(CAMERAS[name as CameraName]), 'list');
  show(rig.camera);
  const lead = 'The viewer’s scene through seven cameras, all on the same kernels.';
  return {
    stage: viewer.stage.element,
    panel: panel('Cameras', lead, section('Projection', list.element), details, backendSection(viewer)),
    enter() {
      viewer.tools.choose('orbit');
      viewer.setRig(rig);
    },
    open: (files) => viewer.open(files),
  };
}
