// What each ending of `-o` holds, and how one pass fills them all.
import { basename } from 'node:path';
import type { UpAxis } from '../camera/index.js';
import {
  type Cloud,
  colorSchemes,
  createCloudEncoder,
  type Occluder,
  type ProjectCloudOptions,
  type Projected,
  projectCloud,
  reduceView,
  samplePhoto,
  wireframeOf,
} from '../cloud/index.js';
import type { Engine, View } from '../index.js';
import {
  createPointEncoder,
  type FileGeometry,
  type Photo,
  type PointEncoder,
  writeCamera,
  writeDepthPng,
  writePng,
  writeSvg,
} from '../io/index.js';
import type { Destination } from './destination.js';
import type { ProjectFlags } from './flags.js';

/** All that an output is made from. */
export interface Scene {
  cloud: Cloud;
  /** The whole file, if an output needs its triangles. */
  mesh?: FileGeometry;
  /** As it was read or placed. */
  camera: View;
  /** The same, with the order of its depth settled. */
  view: View;
  up: UpAxis;
  /** Stands for the size of the viewport. */
  photo: Photo | undefined;
  occluder?: Occluder;
  engine: Engine;
  flags: ProjectFlags;
  onWarning(message: string): void;
}

/** One file in the making. */
interface Job {
  /** What it needs of the pass over the points, if anything. */
  wants?: ProjectCloudOptions;
  /** Ends the file, and counts what it holds. */
  finish(projected: Projected): Promise<number>;
  /** If `finish` counts something other than the output's `unit`. */
  unit?: string;
}

export interface Output {
  ending: string;
  holds: string;
  /** Its flags, of those that are not for every output. */
  takes: (keyof ProjectFlags)[];
  /** What `finish` counts. */
  unit: string;
  start(scene: Scene, destination: Destination): Job | Promise<Job>;
}

const OF_ROWS: Pick<Output, 'takes' | 'unit'> = {
  takes: ['dropHidden', 'hiddenTolerance', 'pointSize', 'occluder'],
  unit: 'point',
};

/** The first whose ending fits is taken. */
export const OUTPUTS: readonly Output[] = [
  {
    ...OF_ROWS,
    ending: '.csv',
    holds: 'index,x,y,depth,w of each visible point',
    start: (scene, destination) => rows(scene, destination, createPointEncoder('csv')),
  },
  {
    ...OF_ROWS,
    ending: '.npy',
    holds: 'the same, as a NumPy array',
    start: (scene, destination) => rows(scene, destination, createPointEncoder('npy')),
  },
  {
    ...OF_ROWS,
    ending: '.ply',
    holds: 'the visible points, coloured from the photo if there is one',
    start: (scene, destination) => points(scene, destination, 'ply'),
  },
  {
    ...OF_ROWS,
    takes: [...OF_ROWS.takes, 'lasStep'],
    ending: '.las',
    holds: 'the same as LAS 1.4, in the coordinate system of a LAS input',
    start: (scene, destination) => points(scene, destination, 'las'),
  },
  {
    ending: '.depth.png',
    holds: 'a 16-bit depth map, as KITTI stores them',
    takes: ['pointSize', 'depthScale', 'vertices', 'occluder'],
    unit: 'filled pixel',
    start: depthMap,
  },
  {
    ending: '.png',
    holds: 'a picture, over the photo if there is one',
    takes: ['pointSize', 'colorBy', 'colorRange', 'vertices', 'occluder'],
    unit: 'point',
    start: picture,
  },
  {
    ending: '.svg',
    holds: "a mesh's clipped wireframe",
    takes: ['cull', 'hideLines', 'occluder'],
    unit: 'triangle',
    start: wireframe,
  },
  { ending: '.camera.json', holds: 'the view itself, for --camera', takes: [], unit: 'view', start: cameraFile },
];

/** Fills each destination with its output, all from one pass, and counts what each holds. */
export async function writeOutputs(
  scene: Scene,
  outputs: Output[],
  destinations: Destination[],
): Promise<{ counts: number[]; units: string[] }> {
  // A wireframe needs the mesh whole, which then serves the other outputs too.
  const mesh = outputs.some(({ start }) => start === wireframe) ? await meshOf(scene) : undefined;
  const jobs: Job[] = [];
  for (const [i, { start }] of outputs.entries()) jobs.push(await start({ ...scene, mesh }, destinations[i]));

  // Outputs of one kind share their flags, so they ask for the same.
  const wanted: ProjectCloudOptions = Object.assign(
    { onWarning: scene.onWarning, occluder: scene.occluder },
    ...jobs.map(({ wants }) => wants),
  );
  wanted.skipUnseen = !scene.flags.readAll && { detail: scene.flags.detail };
  if (wanted.onPoints) {
    if (jobs.some(({ wants }) => wants?.onPoints && !wants.attributes)) wanted.attributes = undefined;
    wanted.onPoints = async (chunk) => {
      for (const { wants } of jobs) await wants?.onPoints?.(chunk);
    };
  }
  const streams = jobs.some(({ wants }) => wants);
  const projected = streams ? await projectCloud(scene.engine, mesh ?? scene.cloud, scene.view, wanted) : {};
  const counts: number[] = [];
  for (const job of jobs) counts.push(await job.finish(projected));
  return { counts, units: jobs.map((job, i) => job.unit ?? outputs[i].unit) };
}

async function meshOf({ cloud }: Scene): Promise<FileGeometry> {
  const mesh = await cloud.mesh();
  if (!mesh) throw new Error(`${cloud.name} has no triangles for a wireframe; write a .png`);
  return mesh;
}

async function rows({ flags }: Scene, destination: Destination, encoder: PointEncoder): Promise<Job> {
  await destination.append(encoder.header(0));
  return {
    wants: {
      attributes: [],
      dropHidden: flags.dropHidden && { pointSize: flags.pointSize, tolerance: flags.hiddenTolerance },
      onPoints: (chunk) => destination.append(encoder.rows(chunk)),
    },
    async finish({ count = 0 }: Projected): Promise<number> {
      destination.amend?.(encoder.header(count));
      return count;
    },
  };
}

/** The points with their attributes, and with the photo's colours in place of the file's. */
async function points(scene: Scene, destination: Destination, format: 'las' | 'ply'): Promise<Job> {
  const { cloud, photo, view, up, flags, onWarning } = scene;
  if (photo?.fullSize) onWarning(`colours are taken from the photo reduced to ${photo.width} × ${photo.height}`);
  const step = format === 'las' ? flags.lasStep : undefined;
  const encoder = await createCloudEncoder(cloud, format, { colored: photo !== undefined, up, step, onWarning });
  const job = await rows(scene, destination, {
    header: encoder.header,
    rows: (chunk) => encoder.rows({ ...chunk, color: photo && samplePhoto(chunk.points, view, photo) }),
  });
  return {
    wants: { ...job.wants, attributes: undefined },
    async finish(projected: Projected): Promise<number> {
      await destination.append(encoder.trailer());
      return job.finish(projected);
    },
  };
}

function depthMap({ view, flags }: Scene, destination: Destination): Job {
  return {
    wants: { depth: { pointSize: flags.pointSize, vertices: flags.vertices } },
    async finish({ depth }: Required<Projected>): Promise<number> {
      await destination.append(await writeDepthPng(depth, { scale: flags.depthScale, view: reduceView(view) }));
      return depth.w.reduce((count, w) => count + Number(w < Infinity), 0);
    },
  };
}

function picture({ cloud, photo, up, flags }: Scene, destination: Destination): Job {
  const { pointSize, colorBy } = flags;
  const colorRange = colorBy === 'color' ? undefined : flags.colorRange;
  const schemes = colorSchemes(cloud);
  if (colorBy !== undefined && !schemes.includes(colorBy)) {
    throw new Error(`${cloud.name} has no "${colorBy}"; set --color-by to one of ${schemes.join(', ')}`);
  }
  return {
    wants: { picture: { photo, up, pointSize, colorBy, colorRange, vertices: flags.vertices } },
    async finish({ picture }: Required<Projected>): Promise<number> {
      await destination.append(await writePng(picture, { alpha: false }));
      if (picture.faces) this.unit = 'triangle';
      return picture.count;
    },
  };
}

function wireframe({ cloud, mesh, view, engine, occluder, flags }: Scene, destination: Destination): Job {
  const { cull, hideLines } = flags;
  const byEdges = view.lens || hideLines || occluder;
  return {
    unit: byEdges ? 'segment' : undefined,
    async finish(): Promise<number> {
      const primitives = byEdges
        ? await wireframeOf(engine, mesh as FileGeometry, view, { cull, hideLines, occluder })
        : await engine.clipTriangles(mesh as FileGeometry, view, { cull });
      await destination.append(await writeSvg(primitives, view, { title: basename(cloud.name) }));
      return primitives.count;
    },
  };
}

function cameraFile({ camera }: Scene, destination: Destination): Job {
  return {
    async finish(): Promise<number> {
      await destination.append(await writeCamera(camera));
      return 1;
    },
  };
}
