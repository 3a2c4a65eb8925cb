import { EMPTY } from '../../src/core/image.js';
import type { DepthImage } from '../../src/core/types.js';
import type { Scene } from '../scenes.js';
import type { Contestant, Runner } from '../types.js';
import { validator } from '../validator.js';

/** It compares w, which orders this scene's points as well as depth does, and more finely. */
function draw({ positions, count, view }: Scene, image: DepthImage): DepthImage {
  const m = view.matrix;
  const { width, height, sources, depth, w: nearest } = image;
  sources.fill(EMPTY);
  depth.fill(Infinity);
  nearest.fill(Infinity);
  for (let i = 0; i < count; i++) {
    const px = positions[3 * i];
    const py = positions[3 * i + 1];
    const pz = positions[3 * i + 2];
    const x = m[0] * px + m[4] * py + m[8] * pz + m[12];
    const y = m[1] * px + m[5] * py + m[9] * pz + m[13];
    const z = m[2] * px + m[6] * py + m[10] * pz + m[14];
    const w = m[3] * px + m[7] * py + m[11] * pz + m[15];
    if (w > 0 && Math.abs(x) <= w && Math.abs(y) <= w && z >= 0 && z <= w) {
      const inverse = 1 / w;
      const column = Math.min(((1 + x * inverse) * 0.5 * width) | 0, width - 1);
      const pixel = Math.min(((1 - y * inverse) * 0.5 * height) | 0, height - 1) * width + column;
      if (w < nearest[pixel]) {
        nearest[pixel] = w;
        depth[pixel] = z * inverse;
        sources[pixel] = i;
      }
    }
  }
  return image;
}

export function blankImage({ view }: Scene): DepthImage {
  const { width, height } = view.viewport;
  const depth = new Float32Array(width * height);
  return { width, height, sources: new Uint32Array(width * height), depth, w: depth.slice() };
}

export function depthLoop(scene: Scene): Contestant {
  const start = (): Runner<DepthImage> => {
    const image = blankImage(scene);
    return { run: () => draw(scene, image), check: validator('rasterize', scene) };
  };
  return { name: 'depth-buffer loop', points: scene.count, start };
}
