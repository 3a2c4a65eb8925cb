import { readGeometry } from 'clipspace/io';
import { generateScene } from '../../scripts/scene/scene.js';
import { messageOf } from '../ui/format.js';
import type { Reply, Source } from './load.js';
import { type Model, prepareModel } from './model.js';

function reply(message: Reply, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

async function modelOf(source: Source): Promise<Model> {
  if ('density' in source) return prepareModel('Alpine valley', generateScene(source.density));
  const onProgress = (read: number): void => reply({ progress: read / (source.size || 1) });
  return prepareModel(source.name, await readGeometry(source, { onProgress }));
}

addEventListener('message', async ({ data }: MessageEvent<Source>) => {
  try {
    const model = await modelOf(data);
    const arrays = [model.positions, model.indices, model.offsets, ...Object.values(model.attributes)];
    reply({ model }, [...new Set(arrays.flatMap((array) => (array ? [array.buffer as ArrayBuffer] : [])))]);
  } catch (error) {
    reply({ error: messageOf(error) });
  }
});
