import { openCloud, paintCloud, placeCamera } from '../../src/cloud/index.js';
import { createEngine } from '../../src/index.js';
import { writePng } from '../../src/io/index.js';

export async function pictureOf(file) {
  const cloud = await openCloud(file);
  const view = await placeCamera(cloud, { width: 320, height: 180 });
  const engine = await createEngine({ backend: 'wasm' });
  const picture = await paintCloud(engine, cloud, view).finally(() => engine.destroy());
  return new Blob([await writePng(picture)], { type: 'image/png' });
}
