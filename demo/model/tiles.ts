// LAS and LAZ files that take a while to read: a preview at once, and then all of them.
import { previewCloud } from 'clipspace/cloud';
import { type Model, prepareModel } from './model.js';

/** The share of the points that may be held of COPC, from which on other files get a preview, and the share in it. */
const LONG = 1 / 3;
const SHOWN = 1 / 12;

export const allLas = (files: File[]): boolean =>
  files.length > 0 && files.every(({ name }) => /\.la[sz]$/i.test(name));

/** Gives nothing where the whole would come about as soon. */
export async function previewOf(name: string, files: File[], limit: number): Promise<Model | undefined> {
  if (!allLas(files)) return undefined;
  try {
    const { total = 0, ...geometry } = (await previewCloud(files, { points: Math.ceil(SHOWN * limit) })) ?? {};
    if (total <= LONG * limit || !('positions' in geometry)) return undefined;
    const model = await prepareModel(name, geometry, [], { count: total });
    return model.count < total ? model : undefined;
  } catch {
    // The whole read says what is wrong, or finds the points that the preview missed.
    return undefined;
  }
}
