import type { Model } from '../model/model.js';
import { colorModes } from '../model/paint.js';
import { button, choice, select, setOptions, slider } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { fileButton } from '../ui/files.js';
import { createLegend } from '../ui/legend.js';
import { type Page, panel, row, section } from '../ui/page.js';
import { backendSection } from './backend-section.js';
import { boxSection } from './box-section.js';
import { classesSection } from './classes-section.js';
import { exportSection, saveSection } from './save-sections.js';
import { toolsSection } from './tools-section.js';
import { DENSITIES, PERSPECTIVE, type Viewer } from './viewer.js';

const PARTS = {
  reading: 'Not all points are shown yet: more are being read for this view.',
  exact: 'Every point in view is shown. Others are read as you move.',
  coarse: 'Not all points in view are shown: zoom in for more. Exports and saved pictures have them all.',
  failed: 'Not all points are shown: the rest could not be read.',
};

function sceneSection(viewer: Viewer): HTMLElement {
  const name = h('p', { className: 'file' });
  viewer.watch(() => name.replaceChildren(viewer.model?.name ?? 'Nothing yet'));
  const part = h('p', { className: 'part muted', role: 'status' });
  const bar = h('progress', { ariaLabel: 'Reading the rest' });
  viewer.watch(() => {
    const { state, progress } = viewer.refiner ?? {};
    const text = state ? PARTS[state] : '';
    part.hidden = !state;
    // A reader of the screen would say it again.
    if (part.textContent !== text) part.textContent = text;
    bar.hidden = state !== 'reading' || progress === undefined;
    bar.value = progress ?? 0;
  });
  const open = fileButton('Open files…', (files) => viewer.open(files), true);
  open.className = 'primary';
  return section(
    'Scene',
    name,
    part,
    bar,
    open,
    row(
      button('Small valley', () => viewer.open({ density: DENSITIES.light })),
      button('Full valley', () => viewer.open({ density: DENSITIES.full })),
    ),
  );
}

function lookSection(viewer: Viewer): HTMLElement {
  const modes = select('Colour by', (mode) => viewer.setColorMode(mode));
  const legend = createLegend();
  const up = choice('Up axis', { z: 'Z up', y: 'Y up' }, viewer.up, (axis) => viewer.setUp(axis));
  const range = { label: 'Point size', min: 0.25, max: 2, step: 0.25, value: viewer.pointScale };
  const size = slider({ ...range, format: (scale) => `${scale}×` }, (scale) => {
    viewer.pointScale = scale;
    viewer.stage.invalidate();
  });
  let listed: Model | undefined;
  viewer.watch(() => {
    const { model } = viewer;
    if (model && model !== listed) setOptions(modes, colorModes(model), viewer.colorMode);
    listed = model;
    legend.show(viewer.paint.legend);
    up.set(viewer.up);
    size.hidden = model?.indices !== undefined;
  });
  return section('Appearance', modes, legend.element, size, up.element);
}

export function viewerPage(viewer: Viewer): Page {
  const lead =
    'Drop a LAS, LAZ, COPC, PLY, PCD, E57, PTX, OBJ, STL, glTF, GLB, CSV or KITTI file, or several tiles. Nothing is uploaded.';
  const sections = [
    sceneSection,
    toolsSection,
    exportSection,
    lookSection,
    classesSection,
    boxSection,
    saveSection,
    backendSection,
  ].map((make) => make(viewer));
  return {
    stage: viewer.stage.element,
    panel: panel('Viewer', lead, ...sections),
    enter: () => viewer.setRig(PERSPECTIVE),
    open: (files) => viewer.open(files),
  };
}
