// LAS and LAZ files that take a while to read: a preview at once, and then all of them.
import { previewCloud } from 'clipspace/cloud';
import { readLasMetadata } from 'clipspace/io';
import { type Model, prepareModel } from './model.js';

/** As shares of the most points that are held of COPC: files with more than the first get a preview of the second. */
const LONG = 1 / 3;
const SHOWN = 1 / 12;

export const allLas = (files: File[]): boolean =>
  files.length > 0 && files.every(({ name }) => /\.la[sz]$/i.test(name));

/** Gives nothing where the whole would come about as soon. */
export async function previewOf(name: string, files: File[], limit: number): Promise<Model | undefined> {
  if (!allLas(files)) return undefined;
  try {
    let total = 0;
    for (const file of files) total += (await readLasMetadata(file)).count;
    const preview = total > LONG * limit && (await previewCloud(files, { points: Math.ceil(SHOWN * limit) }));
    if (!preview) return undefined;
    const model = await prepareModel(name, preview, [], { count: total });
    return model.count < total ? model : undefined;
  } catch {
    // The whole read says what is wrong, or finds the points that the preview missed.
    return undefined;
  }
}
