// What a file left unsaid.
import type { UpAxis } from '../camera/index.js';
import type { FileGeometry } from '../io/index.js';
import { checkCloudGeometry } from './check.js';

/** The axis that points up. Surveys are float64 and have z up; models are float32 and mostly have y up. */
export function guessUp(geometry: FileGeometry): UpAxis {
  return checkCloudGeometry(geometry, 'geometry').positions instanceof Float64Array ? 'z' : 'y';
}
