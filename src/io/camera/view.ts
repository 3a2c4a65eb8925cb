import { calibratedView } from '../../camera/calibrated.js';
import { identity, multiply, scaling } from '../../camera/mat4.js';
import { bad, ClipspaceError, type ErrorCode } from '../../core/errors.js';
import type { View } from '../../core/types.js';
import { checkView } from '../../core/view.js';
import { quoted } from '../text/characters.js';
import { isView } from './native.js';
import type { Calibration, Entry, ReadCamerasOptions, Size, Warn } from './types.js';

const REPLACEABLE = ['worldToCamera', 'near', 'far'] as const;

/** What the caller wants in place of the file's values. */
export interface Overrides {
  size: Size | undefined;
  rectified: boolean | undefined;
  /** Has only the fields that were given. */
  calibration: Pick<ReadCamerasOptions, (typeof REPLACEABLE)[number]>;
}

/** An error at the camera's line that `option` causes, or would mend. */
function refusal({ blame }: Entry, problem: string, option: string, code: ErrorCode = 'invalid-input'): ClipspaceError {
  return new ClipspaceError(code, blame(problem).message, { field: option });
}

/** Runs the checks on any camera, whose complaints are here about a file, or about what `given` replaces in it. */
function blamed<T>(entry: Entry, make: () => T, given?: Overrides['calibration']): T {
  try {
    return make();
  } catch (error) {
    if (!(error instanceof ClipspaceError)) throw error;
    const problem = `camera ${quoted(entry.name)}: ${error.message.replace(/^view\./, '')}`;
    const option = given && REPLACEABLE.find((name) => error.field?.startsWith(name));
    if (!given || !option) throw entry.blame(problem);
    // Each given value has passed its own check, so one is at fault only by crossing the file's other plane.
    const crossed = option === 'far' && (['far', 'near'] as const).find((name) => name in given);
    throw crossed ? refusal(entry, problem, crossed) : refusal(entry, problem, option, 'invalid-file');
  }
}

/** Scaling an image rounds each side by less than a pixel. */
function sameShape(size: Size, own: Size): boolean {
  return Math.abs(size.width / own.width - size.height / own.height) < 1 / own.width + 1 / own.height;
}

/** For a file with no size. A data set's images differ by a few pixels; a far other size of their shape is a scaled one. */
function assumedSize(size: Size | undefined, known: Size | undefined): Size | undefined {
  if (!size || !known) return size ?? known;
  return sameShape(size, known) && Math.abs(size.width / known.width - 1) > 0.05 ? known : size;
}

function fromCalibration(entry: Entry, camera: Calibration, { size, calibration }: Overrides): View {
  const sized = camera.width !== undefined || camera.height !== undefined;
  const ownSize = sized ? (camera as Size) : assumedSize(size, entry.knownSize);
  if (!ownSize) {
    throw refusal(entry, `camera ${quoted(entry.name)} has no image size; give a width and a height`, 'width');
  }
  const { width, height } = ownSize;
  const { stretch, ...options } = { ...camera, ...calibration, width, height };
  if (stretch) options.worldToCamera = multiply(scaling([stretch, stretch, 1]), options.worldToCamera ?? identity());
  return blamed(entry, () => calibratedView(options), calibration);
}

function fromView(entry: Entry, view: View, { calibration }: Overrides): View {
  blamed(entry, () => checkView(view));
  const [option] = Object.keys(calibration);
  if (!option) return view;
  throw bad(option, `cannot be set: camera ${quoted(entry.name)} is a whole matrix, not a calibration`);
}

/** The same picture at another resolution. The viewport's corner stays where it is. */
function resized(entry: Entry, view: View, { width, height }: Size): View {
  const { viewport, lens } = view;
  if (width === viewport.width && height === viewport.height) return view;
  const [scaleX, scaleY] = [width / viewport.width, height / viewport.height];
  if (!sameShape({ width, height }, viewport)) {
    const own = `camera ${quoted(entry.name)} is for ${viewport.width} × ${viewport.height} pixels`;
    throw refusal(entry, `${own}, and cannot be scaled to ${width} × ${height}, which has another shape`, 'width');
  }
  const scaled: View = { ...view, viewport: { ...viewport, width, height } };
  if (!lens) return scaled;
  const { x = 0, y = 0 } = viewport;
  const [cx, cy] = [x + (lens.cx - x) * scaleX, y + (lens.cy - y) * scaleY];
  const skew = lens.skew === undefined ? {} : { skew: lens.skew * scaleX };
  return { ...scaled, lens: { ...lens, fx: lens.fx * scaleX, fy: lens.fy * scaleY, cx, cy, ...skew } };
}

function cameraOf(entry: Entry, { size, rectified }: Overrides, posed: boolean): Calibration | View {
  const subject = `camera ${quoted(entry.name)}`;
  if (entry.unplaced && !posed) throw refusal(entry, `${subject} ${entry.unplaced}`, 'camera');
  if (!rectified) return entry.camera(size, posed);
  if (entry.rectified) return entry.rectified();
  throw refusal(entry, `${subject} has no rectified form; that takes ROS's projection_matrix`, 'rectified');
}

export function viewOf(entry: Entry, overrides: Overrides, warn: Warn): View {
  const posed = 'worldToCamera' in overrides.calibration;
  const camera = cameraOf(entry, overrides, posed);
  const view = isView(camera) ? fromView(entry, camera, overrides) : fromCalibration(entry, camera, overrides);
  for (const message of entry.unread?.(posed, overrides.rectified) ?? []) warn(message);
  const { stretch = 1 } = camera as Calibration;
  if (stretch !== 1 && blamed(entry, () => checkView(view)).lens?.radial) {
    const doubt = `distances across its axis count ${stretch.toPrecision(3)} times in near, far and depth`;
    warn(entry.blame(`camera ${quoted(entry.name)} sees to 90° or beyond: its pixels are exact, but ${doubt}`).message);
  }
  return overrides.size ? resized(entry, view, overrides.size) : view;
}
