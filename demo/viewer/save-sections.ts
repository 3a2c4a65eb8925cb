import type { View } from 'clipspace';
import { hideClasses, openCloud } from 'clipspace/cloud';
import { writeCamera } from 'clipspace/io';
import { Neighbours } from '../model/neighbours.js';
import { AUTOMATIC } from '../model/paint.js';
import { allLas } from '../model/tiles.js';
import { button } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { download, stem } from '../ui/files.js';
import { row, section } from '../ui/page.js';
import { type Format, write } from './export.js';
import type { Viewer } from './viewer.js';

const stemOf = ({ files, model }: Viewer): string => stem(files[0]?.name ?? model?.name ?? '');

function save(viewer: Viewer, format: Format, suffix: string, view: View | undefined): void {
  const { files, model, hiddenClasses, colorMode, up, stage } = viewer;
  if (!model || !view) return;
  const file = `${stemOf(viewer)}${suffix}.${format}`;
  void stage.task(`Writing ${file}`, async (onProgress) => {
    // A model may be only a part, and it lacks the records and the coordinate system of LAS.
    const skipUnseen = model.count < model.total;
    const again = skipUnseen || allLas(files);
    const source = again ? await openCloud(files.length === 1 ? files[0] : files, { onProgress }) : model;
    const cloud = hideClasses(source, hiddenClasses);
    const warnings: string[] = [];
    const onWarning = (message: string): void => void warnings.push(message);
    const colorBy = colorMode === AUTOMATIC ? undefined : colorMode;
    download(file, await write(format, { cloud, view, name: model.name, colorBy, up, skipUnseen, onWarning }));
    if (warnings.length > 0) stage.warn(warnings);
  });
}

export function exportSection(viewer: Viewer): HTMLElement {
  const { tools } = viewer;
  const buttons = (['las', 'ply', 'csv', 'npy', 'svg'] as const).map((format) => {
    const element = button(format.toUpperCase(), () =>
      save(viewer, format, tools.selection ? '-selection' : '-visible', tools.selection ?? viewer.view),
    );
    viewer.watch(() => {
      element.disabled = !viewer.model;
      element.hidden = format === 'svg' && (!viewer.model?.indices || tools.selection !== undefined);
    });
    return element;
  });
  const title = h('h2');
  viewer.watch(() => title.replaceChildren(tools.selection ? 'Export the selection' : 'Export what is in view'));
  const about = 'LAS and PLY hold coordinates and attributes; CSV and NPY hold indices and pixels.';
  return h('section', {}, title, row(...buttons), h('p', { className: 'muted' }, about));
}

/** One word for a POSIX shell. */
function quoted(word: string): string {
  return /^[\w./,+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** What makes the saved picture again from the saved camera. */
function commandLine(viewer: Viewer): string {
  const { files, model, up, colorMode, hiddenClasses } = viewer;
  // The command finds a glTF's buffers by itself.
  const inputs = [...new Neighbours(files).models(() => undefined)];
  const path = (name: string): string => (name.startsWith('-') ? `./${name}` : name);
  return [
    ...['clipspace', 'project', ...inputs.map(({ name }) => path(name))],
    ...['--camera', path(`${stemOf(viewer)}.camera.json`)],
    ...(up === model?.up ? [] : ['--up', up]),
    ...(colorMode === AUTOMATIC ? [] : ['--color-by', colorMode]),
    ...(hiddenClasses.length > 0 ? ['--hide-classes', hiddenClasses.join()] : []),
    ...['-o', path(`${stemOf(viewer)}-view.png`)],
  ]
    .map(quoted)
    .join(' ');
}

export function saveSection(viewer: Viewer): HTMLElement {
  const picture = button('Picture', () => save(viewer, 'png', '-view', viewer.view));
  const camera = button('Camera', () => {
    const { view, stage } = viewer;
    if (view) void stage.task('Saving', async () => download(`${stemOf(viewer)}.camera.json`, await writeCamera(view)));
  });
  const line = h('code', { className: 'command' });
  const again = h('p', { className: 'muted' }, 'This makes the same picture from the camera:', line);
  viewer.watch(() => {
    const { model, files } = viewer;
    picture.disabled = camera.disabled = !model;
    again.hidden = files.length === 0;
    line.textContent = commandLine(viewer);
  });
  return section('Save the view', row(picture, camera), again);
}
