import { createEngine, type Engine, type View } from 'clipspace';
import { writeCsv, writeNpy, writePly, writeSvg } from 'clipspace/io';
import type { Model } from '../model/model.js';
import { download, stem } from '../ui/files.js';

type Writer = (engine: Engine, model: Model, view: View) => Promise<BlobPart>;

export const EXPORTS = {
  ply: async (engine, model, view) => writePly(await engine.project(model, view), model),
  csv: async (engine, model, view) => writeCsv(await engine.project(model, view)),
  npy: async (engine, model, view) => writeNpy(await engine.project(model, view)),
  svg: async (engine, model, view) => writeSvg(await engine.clipTriangles(model, view), view, { title: model.name }),
} satisfies Record<string, Writer>;

export type ExportFormat = keyof typeof EXPORTS;

/** Saves what is inside the view, from the file's own coordinates. */
export async function exportVisible(format: ExportFormat, model: Model, view: View): Promise<void> {
  const engine = await createEngine({ backend: 'wasm' });
  try {
    download(`${stem(model.name)}-visible.${format}`, await EXPORTS[format](engine, model, view));
  } finally {
    engine.destroy();
  }
}
