import { createEngine, type View } from 'clipspace';
import type { RgbaImage } from 'clipspace/io';
import { button, select, setOptions, slider } from '../ui/controls.js';
import { context2d, h, resize } from '../ui/dom.js';
import { download, stem } from '../ui/files.js';
import { count, decimal, share, titleOf } from '../ui/format.js';
import { createLegend } from '../ui/legend.js';
import { type Page, panel, row, section } from '../ui/page.js';
import { Stage } from '../ui/stage.js';
import { generateExample, type Inputs, readShot, readView, roleOf, type Shot } from './inputs.js';
import { depthPng, paintOverlay, visibleCsv } from './overlay.js';
import { Slots } from './slots.js';

/** The choice that leaves the camera to the photo's name. */
const AUTOMATIC = '';

function put(canvas: HTMLCanvasElement, image: RgbaImage): void {
  resize(canvas, image);
  context2d(canvas).putImageData(new ImageData(new Uint8ClampedArray(image.data), image.width), 0, 0);
}

export function photoPage(): Page {
  const engine = createEngine();
  const [photo, dots] = [h('canvas'), h('canvas')];
  const legend = createLegend();
  let shot: Shot | undefined;
  /** Absent while the camera is in doubt. */
  let view: View | undefined;
  let pointSize = 3;
  let loading: AbortController | undefined;

  const stage = new Stage('A scan drawn over a photo', async () => {
    const shown = shot;
    if (!shown) return;
    const overlay = view && (await paintOverlay(await engine, shown.model, view, pointSize));
    put(photo, shown.photo);
    dots.hidden = !overlay;
    if (overlay) put(dots, overlay.picture);
    const ends = overlay?.picture.range?.map((distance) => decimal(Number(distance.toPrecision(3))));
    legend.show(ends && { colorBy: 'depth', ends });
    stage.setFigures([
      ['Points', count(shown.model.count)],
      ['In view', overlay ? share(overlay.visible, shown.model.count) : 'No camera'],
      ['Photo', `${photo.width} × ${photo.height}`],
    ]);
  });
  stage.surface.append(photo, dots);
  stage.element.classList.add('photo');

  /** Shows `next` through a camera. If there is none to be had, it shows the photo alone, and rejects. */
  const look = async (next: Shot, camera: string, signal?: AbortSignal): Promise<void> => {
    const warnings = [...next.warnings];
    let found: View | undefined;
    try {
      found = await readView(next, camera === AUTOMATIC ? undefined : camera, (message) => warnings.push(message));
    } finally {
      signal?.throwIfAborted();
      [shot, view] = [next, found];
      const named = next.cameras.map((name): [string, string] => [name, `Camera ${name}`]);
      setOptions(cameras, [[AUTOMATIC, 'The photo’s own camera'], ...named], camera);
      cameras.hidden = named.length < 2;
      stage.warn(warnings);
      stage.invalidate();
    }
  };
  const cameras = select('Camera', (camera) =>
    stage.task('Reading the camera', async () => shot && look(shot, camera)),
  );
  cameras.hidden = true;
  const slots = new Slots((inputs) => {
    loading?.abort();
    loading = new AbortController();
    const { signal } = loading;
    void stage.task(`Reading ${titleOf(inputs.scan)}`, async (report) =>
      look(await readShot(inputs, signal, report), AUTOMATIC, signal),
    );
  });
  const showExample = (wanted: () => boolean): Promise<void> =>
    stage.task('Generating a street', async () => {
      const inputs = await generateExample();
      if (wanted()) slots.showExample(inputs);
    });
  void showExample(() => slots.untouched);

  const size = slider({ label: 'Point size', min: 1, max: 9, step: 1, value: pointSize }, (px) => {
    pointSize = px;
    stage.invalidate();
  });
  const opacity = slider(
    { label: 'Opacity', min: 0, max: 100, step: 5, value: 100, format: (value) => `${value}%` },
    (value) => {
      stage.surface.style.setProperty('--overlay', String(value / 100));
    },
  );
  const save = (label: string, ending: string, write: typeof visibleCsv): HTMLElement =>
    button(label, () =>
      stage.task('Exporting', async () => {
        if (!shot || !view) throw new Error('There is nothing to export without a scan and its camera.');
        download(`${stem(shot.model.name)}-${ending}`, await write(await engine, shot.model, view));
      }),
    );

  const lead = 'Drop a scan, its calibration (KITTI, COLMAP, ROS, OpenCV or JSON) and the photo.';
  return {
    stage: stage.element,
    panel: panel(
      'Scan over a photo',
      lead,
      section(
        'Files',
        ...slots.elements,
        cameras,
        button('Show the example', () => showExample(() => true)),
      ),
      section('Points, by distance', legend.element, size, opacity),
      section('Export', row(save('CSV', 'visible.csv', visibleCsv), save('Depth PNG', 'depth.png', depthPng))),
    ),
    open: (files) =>
      stage.task('Sorting the files', async () => {
        const inputs: Partial<Inputs> = {};
        for (const file of files) {
          const role = await roleOf(file);
          inputs[role] = [...(inputs[role] ?? []), file];
        }
        slots.add(inputs);
      }),
  };
}
