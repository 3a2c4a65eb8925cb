// Everything is saved from the file's own coordinates, by the functions that the command calls.
import { createEngine, type Engine, type View } from 'clipspace';
import type { UpAxis } from 'clipspace/camera';
import { type Cloud, type ColorOptions, createCloudEncoder, type Picture, projectCloud } from 'clipspace/cloud';
import { createPointEncoder, type FileEncoder, type PointEncoder, writePng, writeSvg } from 'clipspace/io';

export interface Job extends ColorOptions {
  cloud: Cloud;
  view: View;
  name: string;
  up: UpAxis;
  /** Reads COPC files by view, with every level. */
  skipUnseen: boolean;
  onWarning(message: string): void;
}

type Writer = (engine: Engine, job: Job) => Promise<BlobPart>;

async function rows(
  engine: Engine,
  { cloud, view, skipUnseen }: Job,
  encoder: PointEncoder | FileEncoder,
): Promise<Blob> {
  // As blobs, which a browser may keep on disk.
  const parts: Blob[] = [];
  const { count = 0 } = await projectCloud(engine, cloud, view, {
    skipUnseen,
    onPoints: (chunk) => void parts.push(new Blob([encoder.rows(chunk)])),
  });
  const trailer = 'trailer' in encoder ? [encoder.trailer()] : [];
  return new Blob([encoder.header(count), ...parts, ...trailer]);
}

const WRITERS = {
  las: async (engine, job) =>
    rows(engine, job, await createCloudEncoder(job.cloud, 'las', { onWarning: job.onWarning })),
  ply: async (engine, job) => rows(engine, job, await createCloudEncoder(job.cloud, 'ply', { up: job.up })),
  csv: (engine, job) => rows(engine, job, createPointEncoder('csv')),
  npy: (engine, job) => rows(engine, job, createPointEncoder('npy')),
  async svg(engine, { cloud, view, name }) {
    const mesh = await cloud.mesh();
    if (!mesh) throw new Error(`${name} has no triangles`);
    return writeSvg(await engine.clipTriangles(mesh, view), view, { title: name });
  },
  async png(engine, { cloud, view, colorBy, up, skipUnseen }) {
    const { picture } = await projectCloud(engine, cloud, view, { picture: { colorBy, up }, skipUnseen });
    return writePng(picture as Picture, { alpha: false });
  },
} satisfies Record<string, Writer>;

export type Format = keyof typeof WRITERS;

export async function write(format: Format, job: Job): Promise<BlobPart> {
  const engine = await createEngine({ backend: 'wasm' });
  try {
    return await WRITERS[format](engine, job);
  } finally {
    engine.destroy();
  }
}
