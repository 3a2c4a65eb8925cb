import type { UpAxis } from '../camera/index.js';
import type { View } from '../core/types.js';
import type { Engine } from '../engine/types.js';
import type { RgbaImage } from '../io/write/png.js';
import type { Cloud } from './cloud.js';
import type { ProjectFlags } from './flags.js';

/** All that an output is made from. */
export interface Scene {
  cloud: Cloud;
  view: View;
  up: UpAxis;
  /** Has the size of the viewport. */
  photo: RgbaImage | undefined;
  engine: Engine;
  flags: ProjectFlags;
}
