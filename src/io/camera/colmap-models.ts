import type { Intrinsics } from '../../camera/calibrated.js';
import { quoted } from '../text/characters.js';
import { division, enhancedUnified, fieldOfView, type Optics, panorama } from './lenses.js';
import type { Blame, Calibration } from './types.js';

type Mount = (intrinsics: Intrinsics, terms: number[], blame: Blame) => Optics;

/** How many focal lengths come before cx and cy, and how many terms after. A panorama has only its two sides. */
type Model = [name: string, focals: 0 | 1 | 2, terms: number, mount?: Mount];

const UNDISTORT = 'run colmap image_undistorter';

/** COLMAP lists coefficients in OpenCV's order, and a simpler model stops earlier. */
function plain(model: 'brown-conrady' | 'fisheye'): Mount {
  return (k, terms) => ({
    ...k,
    lens: { model, coefficients: [...terms, 0, 0, 0, 0].slice(0, Math.max(4, terms.length)) },
  });
}

/** A fisheye with more terms than ours, of which those at `places` are k1 to k4. */
function fisheyeAt(...places: number[]): Mount {
  return (k, terms, blame) => {
    if (terms.some((term, i) => term !== 0 && !places.includes(i))) {
      throw blame(`a fisheye with terms beyond four radial ones is not supported; ${UNDISTORT}`);
    }
    return { ...k, lens: { model: 'fisheye', coefficients: places.map((place) => terms[place]) } };
  };
}

const divided: Mount = (k, [kappa], blame) => division(k, kappa, blame);

/** In the order of the IDs that a binary model gives them. */
export const MODELS: Model[] = [
  ['SIMPLE_PINHOLE', 1, 0],
  ['PINHOLE', 2, 0],
  ['SIMPLE_RADIAL', 1, 1, plain('brown-conrady')],
  ['RADIAL', 1, 2, plain('brown-conrady')],
  ['OPENCV', 2, 4, plain('brown-conrady')],
  ['OPENCV_FISHEYE', 2, 4, plain('fisheye')],
  ['FULL_OPENCV', 2, 8, plain('brown-conrady')],
  ['FOV', 2, 1, (k, [omega], blame) => fieldOfView(k, omega, blame)],
  ['SIMPLE_RADIAL_FISHEYE', 1, 1, plain('fisheye')],
  ['RADIAL_FISHEYE', 1, 2, plain('fisheye')],
  ['THIN_PRISM_FISHEYE', 2, 8, fisheyeAt(0, 1, 4, 5)],
  ['RAD_TAN_THIN_PRISM_FISHEYE', 2, 12, fisheyeAt(0, 1, 2, 3)],
  ['SIMPLE_DIVISION', 1, 1, divided],
  ['DIVISION', 2, 1, divided],
  ['SIMPLE_FISHEYE', 1, 0, plain('fisheye')],
  ['FISHEYE', 2, 0, plain('fisheye')],
  ['EUCM', 2, 2, (k, [alpha, beta], blame) => enhancedUnified(k, alpha, beta, blame)],
  ['EQUIRECTANGULAR', 0, 0],
];

export function parameterCount([, focals, terms]: Model): number {
  return focals + 2 + terms;
}

export function unknownModel(model: string | number): string {
  return `the camera model ${typeof model === 'string' ? quoted(model) : model} is not supported; ${UNDISTORT}`;
}

/** From a model's name, and the width, height and parameters that follow it. */
export function calibrationOf(name: string, [width, height, ...parameters]: number[], blame: Blame): Calibration {
  const model = MODELS.find(([own]) => own === name);
  if (!model) throw blame(unknownModel(name));
  const length = parameterCount(model);
  if (parameters.length !== length) throw blame(`${name} has ${parameters.length} parameters; expected ${length}`);
  const [, focals, , mount] = model;
  const [fx, fy] = [parameters[0], parameters[focals === 1 ? 0 : 1]];
  if (![width, height, fx, fy].every((value) => value > 0)) throw blame('the size and focal length must be above 0');
  if (focals === 0) return { width, height, ...panorama(parameters[0], parameters[1]) };
  const [cx, cy, ...terms] = parameters.slice(focals);
  // COLMAP puts pixel centres on halves.
  const intrinsics = { fx, fy, cx: cx - 0.5, cy: cy - 0.5 };
  return { width, height, ...(mount?.(intrinsics, terms, blame) ?? intrinsics) };
}
