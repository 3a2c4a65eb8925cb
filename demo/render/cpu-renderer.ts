import type { DepthImage, Points, Primitives } from 'clipspace';
import type { Model } from '../model/model.js';
import { context2d, h, resize } from '../ui/dom.js';
import { fillPoints, fillTriangles } from './fill.js';
import { Probe } from './probe.js';
import { distancePerZ, type Renderer } from './renderer.js';
import { createLayers, shade } from './shade.js';

/** Draws the engine's results, which come back as arrays, into a 2D canvas. Without a probe to share, it uses the reference. */
export async function createCpuRenderer(shared: Probe | undefined, model: Model): Promise<Renderer> {
  const probe = shared ?? new Probe(model, 'reference');
  const { engine, resident } = await probe.open();
  const { positions, indices } = model;
  const canvas = h('canvas');
  let layers = createLayers({ width: 0, height: 0 });
  let picture = new ImageData(1, 1);
  let image: DepthImage | undefined;
  let points: Points | undefined;
  let triangles: Primitives | undefined;

  return {
    canvas,
    async draw(frame) {
      if (picture.width !== frame.width || picture.height !== frame.height) {
        picture = new ImageData(frame.width, frame.height);
      }
      let waited = 0;
      for (const eye of frame.eyes) {
        const { width, height } = eye.view.viewport;
        const view = { ...eye.view, viewport: { width, height } };
        if (layers.width !== width || layers.height !== height) layers = createLayers({ width, height });
        const start = performance.now();
        if (indices) {
          triangles = await engine.clipTriangles(resident, view, { into: triangles });
          waited += performance.now() - start;
          fillTriangles(layers, triangles, { positions, indices }, frame, distancePerZ(view));
        } else {
          const { pointSize, budget } = frame;
          image = await engine.rasterize(resident, view, { into: image, pointSize, budget });
          waited += performance.now() - start;
          fillPoints(layers, image, frame, distancePerZ(view));
          // A depth image does not say how many points were in view.
          if (!budget && eye === frame.eyes.at(-1)) points = await engine.project(resident, view, { into: points });
        }
        shade(layers, frame, eye, new Uint32Array(picture.data.buffer));
      }
      resize(canvas, frame);
      context2d(canvas).putImageData(picture, 0, 0);
      const visible = frame.budget ? undefined : (triangles ?? points)?.count;
      return { visible, call: [indices ? 'Clip' : 'Rasterize', waited] };
    },
    read: async (left, top, width, height) =>
      new Uint32Array(width * height).map(
        (_, i) => layers.vertices[(top + Math.floor(i / width)) * layers.width + left + (i % width)],
      ),
    destroy: () => (shared ? undefined : probe.destroy()),
  };
}
