import { MiB } from '../bytes/limits.js';

/** What a camera file may hold. Each is far above real files; docs/calibration.md states them. */
export const CAMERA_LIMITS = {
  yamlBytes: MiB / 4,
  jsonBytes: 32 * MiB,
  xmlBytes: 32 * MiB,
  /** Elements and attributes. */
  xmlNodes: 2 ** 20,
  /** Values in a YAML or JSON file, with each alias counted as all that it stands for. */
  values: 2 ** 21,
  nesting: 32,
  /** Cameras in a model, or fields in a KITTI file. */
  entries: 2 ** 20,
} as const;
