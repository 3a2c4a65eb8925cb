/** A window, in the units of the scene. Swapping two opposite sides mirrors the picture. */
export interface Rectangle {
  left: number;
  right: number;
  bottom: number;
  top: number;
}

/** Distances along the view. Under perspective, 0 < `near` < `far`, and `far` may be Infinity. */
export interface NearFar {
  near: number;
  far: number;
}

/** Radians, each 0 by default. */
export interface YawPitchRoll {
  yaw?: number;
  pitch?: number;
  roll?: number;
}

/** Spread it into `composeView`. */
export interface Camera {
  /** From the world to the eye's space. */
  view: Float64Array;
  /** From the eye's space to clip space, with depth from 0 to 1. */
  projection: Float64Array;
}

/** The world axis that points up. The front is seen from +z when it is `'y'`, and from −y when it is `'z'`. */
export type UpAxis = 'y' | 'z';
