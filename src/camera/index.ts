export { type CalibratedOptions, calibratedView } from './calibrated.js';
export { type ComposeOptions, composeView, type ViewOptions } from './compose.js';
export { type EulerOrder, eulerFromQuaternion, quaternionFromEuler } from './euler.js';
export { type PoseConvention, worldToCameraFrom } from './extrinsics.js';
export * from './flight.js';
export { type LookAtOptions, lookAt } from './look-at.js';
export { type FitOrbitOptions, type FrameOrbitOptions, fitOrbit, frameOrbit, type Orbit, orbitView } from './orbit.js';
export * from './orbit-moves.js';
export { axonometricOrientation, sideOrientation, type Turntable, turntableOrientation } from './orientation.js';
export { frustumCorners, frustumPlanes } from './planes.js';
export * from './point-perspective.js';
export { lookFrom, lookInDirection, type Pose, worldMatrix } from './pose.js';
export * from './projection.js';
export * from './quaternion.js';
export {
  type CaveOptions,
  caveViews,
  type OffAxisOptions,
  offAxis,
  type StereoOptions,
  splitScreen,
  stereoViews,
  type Wall,
} from './screens.js';
export { MatrixStack } from './stack.js';
export type * from './types.js';
export * from './unproject.js';
export * from './view-plane.js';
export { type ViewVolumeOptions, viewVolume } from './volume.js';
