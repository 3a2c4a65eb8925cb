import { calibratedView } from '../../camera/calibrated.js';
import { ClipspaceError, invalid } from '../../core/errors.js';
import type { View } from '../../core/types.js';
import { checkView } from '../../core/view.js';
import { quoted } from '../text/characters.js';
import { isView } from './native.js';
import type { Calibration, Entry, ReadCamerasOptions, Size } from './types.js';

/** What the caller wants in place of the file's values. */
export interface Overrides {
  size: Size | undefined;
  /** Has only the fields that were given. */
  calibration: Pick<ReadCamerasOptions, 'worldToCamera' | 'near' | 'far'>;
}

/** Runs the checks on any camera, whose complaints are here about a file. */
function blamed<T>({ name, blame }: Entry, make: () => T): T {
  try {
    return make();
  } catch (error) {
    if (!(error instanceof ClipspaceError)) throw error;
    throw blame(`camera ${quoted(name)}: ${error.message.replace(/^view\./, '')}`);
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
    throw entry.blame(`camera ${quoted(entry.name)} has no image size; give a width and a height`, 'invalid-input');
  }
  const { width, height } = ownSize;
  return blamed(entry, () => calibratedView({ ...camera, ...calibration, width, height }));
}

function fromView(entry: Entry, view: View, { calibration }: Overrides): View {
  blamed(entry, () => checkView(view));
  const [option] = Object.keys(calibration);
  if (!option) return view;
  throw invalid(`${option} cannot be set: camera ${quoted(entry.name)} is a whole matrix, not a calibration`);
}

/** The same picture at another resolution. The viewport's corner stays where it is. */
function resized(entry: Entry, view: View, { width, height }: Size): View {
  const { viewport, lens } = view;
  if (width === viewport.width && height === viewport.height) return view;
  const [scaleX, scaleY] = [width / viewport.width, height / viewport.height];
  if (!sameShape({ width, height }, viewport)) {
    const own = `camera ${quoted(entry.name)} is for ${viewport.width} × ${viewport.height} pixels`;
    throw entry.blame(`${own}, and cannot be scaled to ${width} × ${height}, which has another shape`, 'invalid-input');
  }
  const scaled: View = { ...view, viewport: { ...viewport, width, height } };
  if (!lens) return scaled;
  const { x = 0, y = 0 } = viewport;
  const [cx, cy] = [x + (lens.cx - x) * scaleX, y + (lens.cy - y) * scaleY];
  return { ...scaled, lens: { ...lens, fx: lens.fx * scaleX, fy: lens.fy * scaleY, cx, cy } };
}

export function viewOf(entry: Entry, overrides: Overrides): View {
  const camera = entry.camera();
  const view = isView(camera) ? fromView(entry, camera, overrides) : fromCalibration(entry, camera, overrides);
  return overrides.size ? resized(entry, view, overrides.size) : view;
}
