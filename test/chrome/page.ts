import { frameCloud } from '../../src/cloud/index.js';
import { compareToReference, createEngine } from '../../src/index.js';

/** Projects and transforms a helix around `centre`, seen so closely that much of it is off screen. */
export async function check({ backend, count, centre, float64 }) {
  const positions = (float64 ? Float64Array : Float32Array).from({ length: 3 * count }, (_, at) => {
    const turn = (40 * Math.floor(at / 3)) / count;
    return centre[at % 3] + [Math.cos(turn), Math.sin(turn), turn / 20][at % 3];
  });
  const view = frameCloud(positions, { width: 1920, height: 1080 }, { up: 'z', zoom: 2 });
  const engine = await createEngine({ backend });
  try {
    const points = await engine.project(positions, view);
    const { outcodes } = await engine.transform(positions, view);
    return {
      backend: engine.backend,
      description: engine.description,
      visible: points.count,
      inside: outcodes.filter((code) => code === 0).length,
      comparison: await compareToReference(positions, view, points),
    };
  } finally {
    engine.destroy();
  }
}
