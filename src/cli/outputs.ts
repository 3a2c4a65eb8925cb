import { basename } from 'node:path';
import { EMPTY } from '../core/image.js';
import type { Points } from '../core/types.js';
import { writeCamera } from '../io/camera/native.js';
import type { FileGeometry } from '../io/types.js';
import { csvEncoder } from '../io/write/csv.js';
import { npyEncoder } from '../io/write/npy.js';
import { writeDepthPng } from '../io/write/png.js';
import { writeSvg } from '../io/write/svg.js';
import { colorClasses, colorCloud, colorDistances, colorValues } from './color.js';
import type { Destination } from './destination.js';
import type { ProjectFlags } from './flags.js';
import { nearestPoints, rasterizeFile } from './nearest.js';
import { paintPng } from './paint.js';
import { plyEncoderOf, writeRows } from './rows.js';
import type { Scene } from './scene.js';
import { upright } from './upright.js';

export interface Output {
  ending: string;
  holds: string;
  /** Its flags, of those that are not for every output. */
  takes: (keyof ProjectFlags)[];
  /** What `write` counts. */
  unit: string;
  write(scene: Scene, destination: Destination): Promise<number>;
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
    write: (scene, destination) => writeRows(scene, destination, csvEncoder),
  },
  {
    ...OF_ROWS,
    ending: '.npy',
    holds: 'the same, as a NumPy array',
    write: (scene, destination) => writeRows(scene, destination, npyEncoder),
  },
  {
    ...OF_ROWS,
    ending: '.ply',
    holds: 'the visible points, coloured from the photo if there is one',
    write: (scene, destination) => writeRows(scene, destination, plyEncoderOf(scene)),
  },
  {
    ending: '.depth.png',
    holds: 'a 16-bit depth map, as KITTI stores them',
    takes: ['pointSize', 'depthScale'],
    unit: 'filled pixel',
    write: depthMap,
  },
  {
    ending: '.png',
    holds: 'a picture, over the photo if there is one',
    takes: ['pointSize', 'colorBy', 'colorRange'],
    unit: 'point',
    write: picture,
  },
  { ending: '.svg', holds: "a mesh's clipped wireframe", takes: ['cull'], unit: 'triangle', write: wireframe },
  { ending: '.camera.json', holds: 'the view itself, for --camera', takes: [], unit: 'view', write: camera },
];

async function depthMap(scene: Scene, destination: Destination): Promise<number> {
  const { pointSize = 1, depthScale } = scene.flags;
  const image = await rasterizeFile(scene, pointSize);
  await destination.append(await writeDepthPng(image, { scale: depthScale, origin: scene.view.viewport.origin }));
  return image.sources.reduce((count, source) => count + Number(source !== EMPTY), 0);
}

/** How to colour a cloud: the attributes that it takes, and r, g, b for each vertex. */
function coloring({ cloud, photo, up, flags }: Scene): [string[], (cloud: FileGeometry, points: Points) => Uint8Array] {
  const { colorBy: by = photo && 'depth', colorRange: range } = flags;
  if (by === undefined) return [['color', 'intensity'], (nearest) => colorCloud(nearest, up)];
  const names = Object.keys(cloud.head.attributes);
  if (flags.colorBy !== undefined && names.includes(by)) {
    const color = ({ attributes }: FileGeometry): Uint8Array => {
      const values = attributes[by] ?? [];
      if (by === 'classification' && !range) return colorClasses(values);
      return attributes.color ?? colorValues(values.length, (i) => values[i], range);
    };
    return [[by], color];
  }
  if (by === 'depth') return [[], ({ positions }, points) => colorDistances(positions.length / 3, points, range)];
  const axis = up === 'z' ? 2 : 1;
  if (by === 'height') return [[], ({ positions: p }) => colorValues(p.length / 3, (i) => p[3 * i + axis], range)];
  throw new Error(`${cloud.name} has no "${by}"; set --color-by to one of ${['depth', 'height', ...names].join(', ')}`);
}

async function picture(scene: Scene, destination: Destination): Promise<number> {
  const { view, engine, photo, flags } = scene;
  const [names, color] = coloring(scene);
  const nearest = await nearestPoints(scene, names);
  // Projected again, for their places within their pixels.
  const points = upright(await engine.project(nearest, view), view);
  const options = { photo, pointSize: flags.pointSize };
  await destination.append(await paintPng(points, color(nearest, points), view.viewport, options));
  return points.count;
}

async function wireframe({ cloud, view, engine, flags }: Scene, destination: Destination): Promise<number> {
  if (view.lens) throw new Error("the camera's lens bends straight edges, so it cannot draw a wireframe; write a .png");
  const mesh = cloud.mayHaveFaces ? await cloud.whole('Reading') : undefined;
  if (!mesh?.indices?.length) throw new Error(`${cloud.name} has no triangles for a wireframe; write a .png`);
  const triangles = await engine.clipTriangles(mesh, view, { cull: flags.cull });
  await destination.append(await writeSvg(triangles, view, { title: basename(cloud.name) }));
  return triangles.count;
}

async function camera({ view }: Scene, destination: Destination): Promise<number> {
  await destination.append(await writeCamera(view));
  return 1;
}
