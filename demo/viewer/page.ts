import { orbitView } from 'clipspace/camera';
import type { Model } from '../model/model.js';
import { colorModes } from '../model/paint.js';
import { button, choice, select, setOptions, slider } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { fileButton } from '../ui/files.js';
import { createLegend } from '../ui/legend.js';
import { type Page, panel, row, section } from '../ui/page.js';
import { backendSection } from './backend-section.js';
import { EXPORTS, type ExportFormat, exportVisible } from './export.js';
import { DENSITIES, PERSPECTIVE, type Viewer } from './viewer.js';

function sceneSection(viewer: Viewer): HTMLElement {
  const name = h('p', { className: 'file' });
  viewer.watch(() => name.replaceChildren(viewer.model?.name ?? 'Nothing yet'));
  const open = fileButton('Open files…', (files) => viewer.open(files), true);
  open.className = 'primary';
  return section(
    'Scene',
    name,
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

function exportSection(viewer: Viewer): HTMLElement {
  const buttons = (Object.keys(EXPORTS) as ExportFormat[]).map((format) => {
    const element = button(format.toUpperCase(), () => {
      const { model, orbit, stage } = viewer;
      if (model && orbit)
        void stage.task('Exporting', () => exportVisible(format, model, orbitView(orbit, stage.size)));
    });
    viewer.watch(() => {
      element.disabled = !viewer.model;
      element.hidden = format === 'svg' && !viewer.model?.indices;
    });
    return element;
  });
  return section('Export what is in view', row(...buttons));
}

export function viewerPage(viewer: Viewer): Page {
  const lead =
    'Drop a LAS, LAZ, PLY, PCD, E57, PTX, OBJ, STL, glTF, GLB, CSV or KITTI file, or several tiles. Nothing is uploaded.';
  const sections = [sceneSection, lookSection, backendSection, exportSection].map((make) => make(viewer));
  return {
    stage: viewer.stage.element,
    panel: panel('Viewer', lead, ...sections),
    enter: () => viewer.setRig(PERSPECTIVE),
    open: (files) => viewer.open(files),
  };
}
