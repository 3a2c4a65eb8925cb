import type { View } from 'clipspace';
import { type CloudFile, readCloud } from 'clipspace/cloud';
import { generateScene } from '../../scripts/scene/scene.js';
import { messageOf, titleOf } from '../ui/format.js';
import type { Reply, Request, Source } from './load.js';
import { type Model, prepareModel } from './model.js';
import { Neighbours } from './neighbours.js';
import { Octrees, type Refinement } from './octrees.js';
import { previewOf } from './tiles.js';

function reply(message: Reply, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

async function modelOf(source: Source): Promise<Model> {
  if ('density' in source) return prepareModel('Alpine valley', generateScene(source.density));
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(message);
  const total = source.reduce((sum, { size }) => sum + size, 0) || 1;
  const onProgress = (read: number): void => reply({ progress: read / total });
  const neighbours = new Neighbours(source);
  function* files(models: Iterable<File>): Iterable<CloudFile> {
    for (const file of models) yield { source: file, resolve: neighbours.resolver() };
  }
  const geometry = await readCloud(files(neighbours.models(onWarning)), { onProgress, onWarning });
  return prepareModel(titleOf(source), geometry, warnings);
}

/** Gives more than the first model, if that was only a part. */
let refine: (view: View) => Promise<Refinement>;

async function firstModel(source: Source, limit = 0): Promise<Model> {
  if (!limit || !Array.isArray(source)) return modelOf(source);
  const octrees = await Octrees.open(titleOf(source), source, limit);
  refine = async (view) => octrees?.refine(view) ?? { model: await modelOf(source), exact: true };
  return octrees?.overview() ?? (await previewOf(titleOf(source), source, limit)) ?? modelOf(source);
}

async function answer(request: Request): Promise<Refinement> {
  if ('view' in request) return refine(request.view);
  const model = await firstModel(request.source, request.limit);
  return { model, exact: model.count === model.total };
}

addEventListener('message', async ({ data }: MessageEvent<Request>) => {
  try {
    const { model, exact } = await answer(data);
    const arrays = model ? [model.positions, model.indices, model.offsets, ...Object.values(model.attributes)] : [];
    reply({ model, exact }, [...new Set(arrays.flatMap((array) => (array ? [array.buffer as ArrayBuffer] : [])))]);
  } catch (error) {
    reply({ error: messageOf(error) });
  }
});
