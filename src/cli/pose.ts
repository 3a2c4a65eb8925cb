// `--pose`, and how it meets a pose in the camera file.
import { composeView, type PoseConvention, worldToCameraFrom } from '../camera/index.js';
import { grouped } from '../core/errors.js';
import { ClipspaceError, type View } from '../index.js';
import { explain, UsageError } from './errors.js';
import type { ProjectFlags } from './flags.js';
import type { Inputs } from './inputs.js';

const MOST_BYTES = 2 ** 16;
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** As NumPy, MATLAB and JSON print arrays. */
function wordsOf(text: string): string[] {
  return text.split(/[\s,;[\]]+/).filter(Boolean);
}

async function wordsIn(path: string, inputs: Inputs): Promise<string[]> {
  const { name, blob } = await inputs.open(path);
  if (blob.size > MOST_BYTES) throw new Error(`${name} has ${grouped(blob.size)} bytes, too many for one pose`);
  const words = wordsOf(new TextDecoder().decode(await blob.arrayBuffer()).replace(/#.*/g, ''));
  const other = words.find((word) => !NUMBER.test(word));
  if (other)
    throw new Error(`${name} holds ${JSON.stringify(other.slice(0, 40))}; expected only the numbers of one pose`);
  return words;
}

/** The world-to-camera matrix that the flags give, if any. */
export async function readPose(flags: ProjectFlags, inputs: Inputs): Promise<Float64Array | undefined> {
  const { pose, poseDirection: direction, poseOrder: order, poseAxes: axes } = flags;
  if (pose === undefined) return undefined;
  const typed = wordsOf(pose);
  const onLine = typed.length > 1 && typed.every((word) => NUMBER.test(word));
  const words = onLine ? typed : await wordsIn(pose, inputs);
  try {
    return worldToCameraFrom(words.map(Number), { direction, order, axes } as PoseConvention);
  } catch (cause) {
    throw onLine
      ? new UsageError(`--${explain(cause)}`, { cause })
      : new Error(`${pose}: ${explain(cause)}`, { cause });
  }
}

/** The camera that `read` gives, placed by `pose`. Given a matrix, `read` puts that in place of the file's pose. */
export async function posedView(
  read: (worldToCamera?: Float64Array) => Promise<View>,
  pose: Float64Array | undefined,
  { poseMode }: ProjectFlags,
): Promise<View> {
  if (!pose) return read();
  if (poseMode === 'replace') return read(pose);
  const own = await read();
  if (poseMode === 'chain') {
    return { ...own, matrix: composeView({ projection: own.matrix, view: pose, viewport: own.viewport }).matrix };
  }
  const bare = await read(Float64Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1)).catch((error) => {
    if (!(error instanceof ClipspaceError) || error.field !== 'worldToCamera') throw error;
    throw new Error('the camera is a whole matrix, with its pose in it; --pose-mode chain applies --pose before it');
  });
  if (Array.from(own.matrix).every((value, i) => value === bare.matrix[i])) return read(pose);
  throw new Error(
    'the camera file has a pose of its own; give --pose-mode replace to use --pose in its place, ' +
      'or --pose-mode chain to apply --pose before it',
  );
}
