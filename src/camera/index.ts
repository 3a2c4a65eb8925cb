export { type CalibratedOptions, calibratedView } from './calibrated.js';
export { type ComposeOptions, composeView, type ViewOptions } from './compose.js';
export { type LookAtOptions, lookAt } from './look-at.js';
export * from './projection.js';
export type * from './types.js';
export { type ViewVolumeOptions, viewVolume } from './volume.js';
