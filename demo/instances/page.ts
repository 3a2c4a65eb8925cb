import { type Orbit, orbitView } from 'clipspace/camera';
import { type Gpu, openGpu } from '../render/gpu.js';
import { checkbox, type Range, slider } from '../ui/controls.js';
import { h, pixelRatio, type Size } from '../ui/dom.js';
import { count, degrees, milliseconds } from '../ui/format.js';
import { attachGestures } from '../ui/gestures.js';
import { type Page, panel, section } from '../ui/page.js';
import { Stage } from '../ui/stage.js';
import { cullingView, homeOrbit, type Settings, START } from './cameras.js';
import { createRenderer, type Renderer } from './renderer.js';
import { ROCKS } from './ring.js';

const INSET = { width: 420, height: 280 };
const RADIANS_A_SECOND = 0.012;
/** The far plane's first and greatest distance. A software adapter can draw only some thousands of rocks. */
const FAR = { software: { value: START.far, max: 30 }, hardware: { value: 32, max: 200 } };
const NO_WEBGPU =
  'This page culls and draws on the GPU, and this browser offers no WebGPU. Open it over HTTPS or from localhost, in a current Chrome, Edge, Firefox or Safari with hardware acceleration on. The other pages work without it.';

export function instancesPage(): Page {
  const settings = { ...START };
  const canvases = [h('canvas'), h('canvas', { className: 'inset', role: 'img', ariaLabel: 'The other camera' })];
  const controls = section('The camera that culls');
  const adapter = h('p', { className: 'muted' });
  let renderer: Renderer | undefined;
  let orbit: Orbit | undefined;
  let [aboard, flying, software] = [false, false, false];
  let [turn, lastFrame] = [0, 0];

  const stage = new Stage('A ring of rocks round a planet, and the frustum that culls them', async () => {
    if (!renderer) return;
    const start = performance.now();
    // After a pause, or a visit to another page, the ring goes on from where it was.
    if (flying) turn += (RADIANS_A_SECOND * Math.min(start - lastFrame, 500)) / 1000;
    lastFrame = start;
    const scaled = ({ width, height }: Size, ratio = software ? 1 : pixelRatio()): Size => ({
      width: Math.round(ratio * width),
      height: Math.round(ratio * height),
    });
    const sizes = [scaled(stage.size), scaled(INSET)];
    const [outer, inner] = aboard ? sizes.reverse() : sizes;
    const inside = cullingView(settings, inner);
    orbit ??= homeOrbit(inside, outer);
    const culling = cullingView(settings, inner, turn);
    const { drawn, recordMs } = await renderer.draw({
      culling,
      inside,
      outside: orbitView(orbit, outer),
      turn,
      aboard,
    });
    stage.setFigures([
      ['Instances', count(ROCKS)],
      ['Drawn', count(drawn)],
      ['Culled', count(ROCKS - drawn)],
      ['Record', milliseconds(recordMs)],
      ['Frame', milliseconds(performance.now() - start)],
    ]);
    if (flying) stage.invalidate();
  });

  stage.element.classList.add('night');

  const steer = (to?: Orbit): void => {
    orbit = to;
    stage.invalidate();
  };
  const setting = (key: keyof Settings, range: Omit<Range, 'value' | 'step'>): HTMLElement =>
    slider({ ...range, step: 1, value: settings[key] }, (value) => {
      settings[key] = value;
      stage.invalidate();
    });
  const refuse = (reason: string): void => {
    renderer = undefined;
    stage.setFigures([]);
    stage.element.replaceChildren(
      h('div', { className: 'messages' }, h('p', { className: 'card', role: 'alert' }, reason)),
    );
    controls.hidden = true;
  };

  const open = async (gpu: Gpu): Promise<void> => {
    gpu.device.onuncapturederror = ({ error }) => refuse(`WebGPU failed: ${error.message}`);
    void gpu.device.lost.then(() => refuse('The WebGPU device was lost. Reload the page to start again.'));
    renderer = await createRenderer(gpu, canvases);
    software = gpu.software;
    flying = !software && !matchMedia('(prefers-reduced-motion: reduce)').matches;
    const far = FAR[software ? 'software' : 'hardware'];
    settings.far = far.value;
    const dots = renderer.dots < ROCKS ? `${count(renderer.dots)} of the rocks` : 'the rocks';
    const slow = software ? ' That is software, so the far plane is kept near.' : '';
    adapter.textContent = `From outside, grey dots mark ${dots}, culled or not. Adapter: ${gpu.name}.${slow}`;
    controls.append(
      canvases[1],
      checkbox('Swap the pictures', aboard, (on) => {
        aboard = on;
        stage.invalidate();
      }),
      checkbox('Fly', flying, (on) => {
        flying = on;
        stage.invalidate();
      }),
      setting('heading', { label: 'Heading', min: -180, max: 180, format: degrees }),
      setting('fov', { label: 'Field of view', min: 5, max: 90, format: degrees }),
      setting('far', { label: 'Far plane', min: 2, max: far.max }),
      adapter,
    );
    stage.surface.append(canvases[0]);
    attachGestures(stage, {
      get orbit() {
        return orbit;
      },
      up: 'y',
      steer,
      reset: () => steer(),
    });
    stage.invalidate();
  };
  void stage.task(`Placing ${count(ROCKS)} rocks`, async () => {
    const gpu = await openGpu().catch(() => undefined);
    return gpu ? open(gpu) : refuse(NO_WEBGPU);
  });

  const lead =
    'A million rocks, culled on the device in every frame. One drawIndexedIndirect draws those in the frustum, and a second camera watches it from outside.';
  return { stage: stage.element, panel: panel('Instances', lead, controls), enter: () => stage.invalidate() };
}
