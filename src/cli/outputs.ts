// What each ending of `-o` holds, and how one pass fills them all.
import { basename } from 'node:path';
import type { UpAxis } from '../camera/index.js';
import { type Cloud, type ProjectCloudOptions, type Projected, projectCloud, samplePhoto } from '../cloud/index.js';
import type { Engine, View } from '../index.js';
import {
  createPointEncoder,
  type FileGeometry,
  type PointEncoder,
  type RgbaImage,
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
  view: View;
  up: UpAxis;
  /** Has the size of the viewport. */
  photo: RgbaImage | undefined;
  engine: Engine;
  flags: ProjectFlags;
}

/** One file in the making. */
interface Job extends Omit<ProjectCloudOptions, 'signal'> {
  /** Ends the file, and counts what it holds. */
  finish(projected: Projected): Promise<number>;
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
  takes: ['dropHidden', 'hiddenTolerance', 'pointSize'],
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
    start: (scene, destination) => rows(scene, destination, plyEncoder(scene)),
  },
  {
    ending: '.depth.png',
    holds: 'a 16-bit depth map, as KITTI stores them',
    takes: ['pointSize', 'depthScale'],
    unit: 'filled pixel',
    start: depthMap,
  },
  {
    ending: '.png',
    holds: 'a picture, over the photo if there is one',
    takes: ['pointSize', 'colorBy', 'colorRange'],
    unit: 'point',
    start: picture,
  },
  { ending: '.svg', holds: "a mesh's clipped wireframe", takes: ['cull'], unit: 'triangle', start: wireframe },
  { ending: '.camera.json', holds: 'the view itself, for --camera', takes: [], unit: 'view', start: camera },
];

export async function writeOutput(scene: Scene, output: Output, destination: Destination): Promise<number> {
  const { finish, ...wanted } = await output.start(scene, destination);
  const streams = Object.keys(wanted).length > 0;
  return finish(streams ? await projectCloud(scene.engine, scene.cloud, scene.view, wanted) : {});
}

async function rows({ flags }: Scene, destination: Destination, encoder: PointEncoder): Promise<Job> {
  await destination.append(encoder.header(0));
  return {
    dropHidden: flags.dropHidden && { pointSize: flags.pointSize, tolerance: flags.hiddenTolerance },
    onPoints: (chunk) => destination.append(encoder.rows(chunk)),
    async finish({ count = 0 }: Projected): Promise<number> {
      destination.amend?.(encoder.header(count));
      return count;
    },
  };
}

/** PLY in the file's precision, with the photo's colours, or else with the file's own. */
function plyEncoder({ cloud, photo, view }: Scene): PointEncoder {
  const colored = photo !== undefined || cloud.attributes.includes('color');
  const { header, rows } = createPointEncoder('ply', { float64: cloud.float64, colored });
  return { header, rows: (chunk) => rows({ ...chunk, color: photo && samplePhoto(chunk.points, view, photo) }) };
}

function depthMap({ view, flags }: Scene, destination: Destination): Job {
  return {
    depth: { pointSize: flags.pointSize },
    async finish({ depth }: Required<Projected>): Promise<number> {
      await destination.append(await writeDepthPng(depth, { scale: flags.depthScale, origin: view.viewport.origin }));
      return depth.w.reduce((count, w) => count + Number(w < Infinity), 0);
    },
  };
}

function picture({ photo, up, flags: { pointSize, colorBy, colorRange } }: Scene, destination: Destination): Job {
  return {
    picture: { photo, up, pointSize, colorBy, colorRange },
    async finish({ picture }: Required<Projected>): Promise<number> {
      await destination.append(await writePng(picture, { alpha: false }));
      return picture.count;
    },
  };
}

async function wireframe({ cloud, view, engine, flags }: Scene, destination: Destination): Promise<Job> {
  if (view.lens) throw new Error("the camera's lens bends straight edges, so it cannot draw a wireframe; write a .png");
  const mesh: FileGeometry | undefined = await cloud.mesh();
  if (!mesh) throw new Error(`${cloud.name} has no triangles for a wireframe; write a .png`);
  return {
    async finish(): Promise<number> {
      const triangles = await engine.clipTriangles(mesh, view, { cull: flags.cull });
      await destination.append(await writeSvg(triangles, view, { title: basename(cloud.name) }));
      return triangles.count;
    },
  };
}

function camera({ view }: Scene, destination: Destination): Job {
  return {
    async finish(): Promise<number> {
      await destination.append(await writeCamera(view));
      return 1;
    },
  };
}
