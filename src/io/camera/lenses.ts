// Other programs' lens models, in terms of ours. Each is exact: what cannot be held is refused.
import type { Intrinsics } from '../../camera/calibrated.js';
import type { Blame, Calibration } from './types.js';

export type Optics = Intrinsics & Pick<Calibration, 'lens' | 'stretch'>;

/** Radial and tangential terms in OpenCV's order. A lens that does nothing is none. */
export function brownConrady(coefficients: number[]): Calibration['lens'] {
  return coefficients.some(Boolean) ? { model: 'brown-conrady', coefficients } : undefined;
}

/** A panorama whose 360° by 180° span so many pixels. */
export function panorama(width: number, height: number): Optics {
  const [fx, fy, cx, cy] = [width / (2 * Math.PI), height / Math.PI, width / 2 - 0.5, height / 2 - 0.5];
  return { fx, fy, cx, cy, lens: { model: 'equirectangular', coefficients: [] } };
}

function stretched(k: Intrinsics, stretch: number, divisor: number, lens: Calibration['lens']): Optics {
  return { ...k, fx: k.fx / divisor, fy: k.fy / divisor, stretch, lens };
}

/** Devernay and Faugeras's model, atan(2 r tan(ω / 2)) / ω: an ideal fisheye, after a stretch. */
export function fieldOfView(k: Intrinsics, omega: number, blame: Blame): Optics {
  const angle = Math.abs(omega);
  if (angle >= Math.PI) throw blame(`the lens has ω = ${omega}; expected less than π`);
  if (angle < 1e-6) return k;
  return stretched(k, 2 * Math.tan(angle / 2), angle, { model: 'fisheye', coefficients: [0, 0, 0, 0] });
}

/** Khomutenko's enhanced unified model, whose ellipsoid is the unified model's sphere after a stretch. */
export function enhancedUnified(k: Intrinsics, alpha: number, beta: number, blame: Blame): Optics {
  if (!(alpha >= 0 && alpha < 1 && beta > 0)) {
    throw blame(`the lens has α = ${alpha} and β = ${beta}; expected 0 ≤ α < 1 and β > 0`);
  }
  const stretch = Math.sqrt(beta);
  const coefficients = [alpha / (1 - alpha), 0, 0, 0, 0];
  return stretched(k, stretch, stretch * (1 - alpha), { model: 'unified', coefficients });
}

/** Fitzgibbon's model, which undistorts r to r / (1 + κ r²). For κ ≤ 0 it is the enhanced unified one with α = ½. */
export function division(k: Intrinsics, kappa: number, blame: Blame): Optics {
  if (kappa > 0) throw blame(`a division model with k = ${kappa}, above 0, is not supported; undistort the images`);
  return kappa === 0 ? k : enhancedUnified(k, 0.5, -4 * kappa, blame);
}
