import { imageSize } from '../core/image.js';
import type { Settings } from '../core/operations.js';
import { depthsOfKeys } from '../core/scan.js';
import type { CheckedView } from '../core/view.js';
import type { Params } from './structs.js';

/** What the kernels that draw are told of an image. */
export function imageParams(view: CheckedView, { pointSize, firstSource }: Settings, keyIsDepth: boolean): Params {
  const [width, height] = imageSize(view);
  const [lowDepth, highDepth] = new Uint32Array(Float32Array.from(depthsOfKeys(view, keyIsDepth)).buffer);
  return { width, height, pointSize, firstSource, keyIsDepth: Number(keyIsDepth), lowDepth, highDepth };
}
