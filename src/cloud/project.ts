// A cloud streamed through a view, into all that is wanted of it at once.
import { atMost, finite, object, oneOf, positive, whole } from '../core/check.js';
import { bad, grouped } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import type { DepthImage, Points, View } from '../core/types.js';
import type { Engine } from '../engine/types.js';
import type { GeometryChunk } from '../io/index.js';
import { checkCloudView, checkFunction, checkPhoto } from './check.js';
import { asCloud, type Cloud, type CloudInput, checkAttributes } from './cloud.js';
import { drawCloud, type Sheet } from './draw.js';
import { depthOfFaces, paintFaces } from './faces.js';
import { type HiddenOptions, hiddenFilter } from './hidden/filter.js';
import { expectAnotherPass } from './laz-passes.js';
import { type Occluder, occluderTest, withoutHidden } from './occluder.js';
import { type Picture, type PictureOptions, painterOf } from './picture.js';
import type { Part } from './records.js';
import { reduceView } from './reduce.js';
import type { Mesh } from './surface.js';

/** What a view sees of one chunk. It fits a `PointEncoder`. */
export interface VisibleChunk {
  /** Its memory is used again for the next chunk. `first + sources[row]` is the index in the whole cloud. */
  points: Points;
  first: number;
  geometry: GeometryChunk;
}

export interface ProjectCloudOptions {
  /** Gets the visible points, in the cloud's order. Reading waits for it. */
  onPoints?(chunk: VisibleChunk): void | Promise<void>;
  /** The attributes that `onPoints` needs in `geometry`, so that others need not be unpacked. Default: all. */
  attributes?: readonly string[];
  /** Keeps points that lie behind nearer ones from `onPoints`. It takes one more pass. */
  dropHidden?: boolean | HiddenOptions;
  /** Asks for a picture. */
  picture?: PictureOptions;
  /** Asks for what `rasterize` would give for the whole cloud, or `rasterizeTriangles` for a mesh. */
  depth?: Pick<PictureOptions, 'pointSize' | 'vertices'>;
  /** Keeps what lies behind a mesh out of every result. */
  occluder?: Occluder;
  /**
   * Leaves unread the COPC nodes and the tiles that their files put out of sight. A `detail`, in pixels, also leaves out
   * the finer levels of COPC, which changes the results.
   */
  skipUnseen?: boolean | { detail?: number };
  /** Told if images are drawn smaller than the view, in that of `reduceView`. */
  onWarning?(message: string): void;
  /** An aborted job rejects with `signal.reason`. */
  signal?: AbortSignal;
}

/** Each field is there if it was asked for. */
export interface Projected {
  /** The points that `onPoints` got. */
  count?: number;
  picture?: Picture;
  depth?: DepthImage;
}

function checkOptions(options: ProjectCloudOptions): void {
  const { onPoints, dropHidden = false, picture, depth, onWarning } = object(options, 'options');
  if (onWarning !== undefined) checkFunction(onWarning, 'onWarning');
  if (onPoints !== undefined) checkFunction(onPoints, 'onPoints');
  else if (dropHidden) throw bad('dropHidden', 'is for onPoints, which is missing');
  else if (!picture && !depth) throw bad('options', 'asks for nothing; expected onPoints, picture or depth');
  const hidden = typeof dropHidden === 'boolean' ? undefined : dropHidden;
  for (const [name, part] of Object.entries({ picture, depth, dropHidden: hidden })) {
    const pointSize = part === undefined ? undefined : object(part, name).pointSize;
    const field = `${name}.pointSize`;
    if (pointSize !== undefined) atMost(whole(pointSize, field, 1), LIMITS.pointSize, field);
  }
  if (finite(hidden?.tolerance ?? 0, 'dropHidden.tolerance') < 0) {
    throw bad('dropHidden.tolerance', `is ${hidden?.tolerance}; expected 0 or more`);
  }
}

function partOf(view: View, { skipUnseen = false }: ProjectCloudOptions): Part | undefined {
  if (typeof skipUnseen === 'boolean') return skipUnseen ? { view } : undefined;
  const { detail } = object(skipUnseen, 'skipUnseen');
  return { view, detail: detail === undefined ? undefined : positive(detail, 'skipUnseen.detail') };
}

function reductionNote(
  view: View,
  reduced: View,
  { picture, depth, dropHidden, onPoints }: ProjectCloudOptions,
): string {
  const [from, to] = [view, reduced].map(({ viewport }) => `${viewport.width} × ${viewport.height}`);
  const jobs = [picture && 'the picture is drawn', depth && 'depth is drawn', dropHidden && 'hidden points are found'];
  const done = `${jobs.filter(Boolean).join(' and ')} at ${to}`;
  const kept = onPoints ? `; coordinates stay in ${from}` : '';
  return `${from} is past the limit of ${grouped(LIMITS.pixels)} pixels, so ${done}${kept}`;
}

/** Streams a cloud through a view, once for all results. Memory grows with the picture, and not with the cloud. */
export async function projectCloud(
  engine: Engine,
  input: CloudInput,
  view: View,
  options: ProjectCloudOptions,
): Promise<Projected> {
  checkFunction(object(engine, 'engine').rasterize, 'engine.rasterize');
  const cloud = asCloud(input);
  checkCloudView(view);
  checkOptions(options);
  const { onPoints, picture, depth, occluder, signal } = options;
  const [paints, measures] = Object.entries({ picture, depth }).map(
    ([name, part]) =>
      part && !oneOf(part.vertices, `${name}.vertices`, [false, true]) && !part.pointSize && !view.range,
  );
  const mesh = paints || measures ? ((await cloud.mesh?.()) as Mesh | undefined) : undefined;
  if (!mesh && occluder === undefined) return projectPoints(engine, cloud, view, options);

  const stage = { engine, view: reduceView({ ...view, range: undefined }), signal };
  const hides = occluder === undefined ? undefined : await occluderTest(stage, occluder);
  const faces: Projected = {};
  if (mesh && paints && picture) {
    if (picture.photo !== undefined) checkPhoto(picture.photo, view.viewport);
    // It checks the options.
    painterOf(stage, cloud, picture);
    faces.picture = await paintFaces(stage, mesh, { ...picture, up: picture.up ?? cloud.up }, hides);
  }
  if (mesh && measures) faces.depth = await depthOfFaces(stage, mesh, hides);
  const rest = { ...options, picture: faces.picture ? undefined : picture, depth: faces.depth ? undefined : depth };
  if (mesh && stage.view.viewport !== view.viewport) {
    options.onWarning?.(reductionNote(view, stage.view, options));
    rest.onWarning = undefined;
  }
  if (!onPoints && !rest.picture && !rest.depth) return faces;
  const points = mesh ? { ...cloud, chunks: asCloud(mesh).chunks } : cloud;
  return { ...(await projectPoints(engine, hides ? withoutHidden(points, hides) : points, view, rest)), ...faces };
}

async function projectPoints(
  engine: Engine,
  cloud: Cloud,
  view: View,
  options: ProjectCloudOptions,
): Promise<Projected> {
  checkAttributes(cloud, options.attributes);
  const { onPoints, attributes, dropHidden, picture, depth, signal } = options;
  const full = { ...view, range: undefined };
  const part = partOf(full, options);
  const stage = { engine, view: picture || depth || dropHidden ? reduceView(full) : full, signal, part };
  if (picture?.photo !== undefined) checkPhoto(picture.photo, view.viewport);
  if (stage.view !== full) options.onWarning?.(reductionNote(full, stage.view, options));
  const painter = picture && painterOf(stage, cloud, picture);
  if (dropHidden) expectAnotherPass(cloud);
  const [surfaces] = dropHidden ? await drawCloud(stage, cloud, view, [{ pointSize: 1, names: [] }]) : [];
  const hiding = typeof dropHidden === 'object' ? dropHidden : {};
  const shown = surfaces && (await hiddenFilter(stage, surfaces, full, hiding));

  let count = 0;
  let into: Points | undefined;
  const rider = onPoints && {
    attributes,
    async take(geometry: GeometryChunk): Promise<void> {
      into = await engine.project(geometry, full, { into, signal });
      const points = shown?.(into) ?? into;
      count += points.count;
      await onPoints({ points, first: geometry.first, geometry });
    },
  };
  // The picture's sheet comes first, and the depth's last. They may be one.
  const sheets: Sheet[] = painter ? [{ pointSize: 1, names: painter.attributes }] : [];
  const side = depth?.pointSize ?? 1;
  if (depth && !(painter && side === 1)) sheets.push({ pointSize: side });
  const drawings = await drawCloud(stage, cloud, view, sheets, rider);
  return {
    ...(onPoints && { count }),
    ...(depth && { depth: await drawings[sheets.length - 1].finish() }),
    ...(painter && { picture: await painter.paint(await drawings[0].nearest()) }),
  };
}

/** A picture of what a view sees of a cloud. */
export async function paintCloud(
  engine: Engine,
  cloud: CloudInput,
  view: View,
  options: PictureOptions & Pick<ProjectCloudOptions, 'signal' | 'onWarning' | 'occluder'> = {},
): Promise<Picture> {
  const { signal, onWarning, occluder } = object(options, 'options');
  return (await projectCloud(engine, cloud, view, { picture: options, signal, onWarning, occluder }))
    .picture as Picture;
}
