import { createEngine } from 'clipspace';
import { writeCsv, writeDepthPng } from 'clipspace/io';
import { button, select, setOptions, slider } from '../ui/controls.js';
import { context2d, h, resize } from '../ui/dom.js';
import { download, stem } from '../ui/files.js';
import { count, decimal, share } from '../ui/format.js';
import { createLegend } from '../ui/legend.js';
import { type Page, panel, row, section } from '../ui/page.js';
import { Stage } from '../ui/stage.js';
import { generateExample, type Inputs, readShot, roleOf, type Shot } from './inputs.js';
import { dotSize, type Overlay, projectShot } from './overlay.js';
import { Slots } from './slots.js';

export function photoPage(): Page {
  const engine = createEngine();
  const [photo, dots] = [h('canvas'), h('canvas')];
  const legend = createLegend();
  let shot: Shot | undefined;
  let pointSize = 3;
  let loading: AbortController | undefined;

  const stage = new Stage('A scan drawn over a photo', async () => {
    const shown = shot;
    if (!shown) return;
    const overlay = await projectShot(await engine, shown, dotSize(shown, pointSize));
    resize(photo, shown.photo);
    context2d(photo).drawImage(shown.photo, 0, 0);
    resize(dots, overlay.picture);
    context2d(dots).putImageData(overlay.picture, 0, 0);
    legend.show(overlay.range.map((distance) => decimal(Number(distance.toPrecision(3)))));
    stage.setFigures([
      ['Points', count(shown.model.count)],
      ['In view', share(overlay.points.count, shown.model.count)],
      ['Photo', `${photo.width} × ${photo.height}`],
    ]);
  });
  stage.surface.append(photo, dots);
  stage.element.classList.add('photo');

  const cameras = select('Camera', (camera) => {
    shot &&= { ...shot, camera };
    stage.invalidate();
  });
  cameras.hidden = true;
  const slots = new Slots((inputs) => {
    loading?.abort();
    loading = new AbortController();
    const { signal } = loading;
    void stage.task(`Reading ${inputs.scan[0].name}`, async (report) => {
      shot = await readShot(inputs, signal, report);
      setOptions(
        cameras,
        [...shot.cameras.keys()].map((name) => [name, `Camera ${name}`]),
        shot.camera,
      );
      cameras.hidden = shot.cameras.size < 2;
      stage.invalidate();
    });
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
  const save = (label: string, ending: string, write: (exact: Overlay) => Promise<BlobPart>): HTMLElement =>
    button(label, () =>
      stage.task('Exporting', async () => {
        if (shot) download(`${stem(shot.model.name)}-${ending}`, await write(await projectShot(await engine, shot, 1)));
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
      section(
        'Export',
        row(
          save('CSV', 'visible.csv', ({ points }) => writeCsv(points)),
          save('Depth PNG', 'depth.png', ({ image }) => writeDepthPng(image)),
        ),
      ),
    ),
    open: (files) =>
      stage.task('Sorting the files', async () => {
        const inputs: Partial<Inputs> = {};
        for (const file of files) {
          const role = await roleOf(file);
          inputs[role] = role === 'calibration' ? [...(inputs[role] ?? []), file] : [file];
        }
        slots.add(inputs);
      }),
  };
}
