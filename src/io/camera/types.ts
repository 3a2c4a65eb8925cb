import type { CalibratedImage, Intrinsics, ProjectionRows } from '../../camera/calibrated.js';
import type { View } from '../../core/types.js';
import type { Fail } from '../bytes/byte-reader.js';

export interface ReadCamerasOptions extends Pick<CalibratedImage, 'worldToCamera' | 'near' | 'far'> {
  /** What error messages call the file, or each of the files. Defaults to the name of a `File`. */
  name?: string | readonly string[];
  /** The image's size, with `height`. Where the file has another size of the same shape, the camera is scaled. */
  width?: number;
  height?: number;
  /**
   * For ROS: `true` gives the camera of the rectified image, and `false` that of the raw one. Left out, it is the raw
   * one, with a warning if the file also holds another.
   */
  rectified?: boolean;
  /** Told of what was given but does not shape the camera, such as a pose or a rectification that is not read. */
  onWarning?: (message: string) => void;
}

export interface ReadCameraOptions extends ReadCamerasOptions {
  /** The name of the camera. Needed where there are several, except for KITTI, whose default is `'P2'`. */
  camera?: string;
  /**
   * A photo's path or name. Where neither `camera` nor the file settles it, this chooses the camera with the longest
   * name that ends the path in whole segments, with or without its extension.
   */
  photo?: string;
}

export type Size = Pick<CalibratedImage, 'width' | 'height'>;

/** What `calibratedView` takes, from a file that may hold no size. */
export type Calibration = Partial<CalibratedImage> &
  (Intrinsics | ProjectionRows) & {
    /** Scales the camera's x and y between the pose and the lens, which turns several other models into ours. */
    stretch?: number;
  };

/** Makes an error that names a file and a line. */
export type Blame = Fail;

export type Warn = (message: string) => void;

/** A camera in a file. */
export interface Entry {
  name: string;
  blame: Blame;
  /**
   * Called only for the cameras asked for, so that a model which is not supported spoils no other. `size` is the one
   * that the caller gives, and `posed` is whether the caller gives a pose.
   */
  camera(size?: Size, posed?: boolean): Calibration | View;
  /** The camera of the rectified image, where the file holds one. */
  rectified?(): Calibration;
  /** Why the camera has no pose, in a file whose others have. */
  unplaced?: string;
  /** The size of the data set's images, where the file holds none and the camera is a known one. */
  knownSize?: Size;
  /** Whether this is the camera meant when none is named. */
  preferred?: boolean;
  /** Matches the name of the folder in which the data set keeps this camera's photos. */
  folder?: RegExp;
  /** What the file says of this camera and the reader passes over. */
  unread?(posed: boolean, rectified?: boolean): string[];
}
