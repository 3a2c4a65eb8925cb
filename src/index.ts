export { ClipspaceError, type ErrorCode } from './core/errors.js';
export { type InterpolateOptions, interpolate } from './core/interpolate.js';
export { hiddenPoints, type OcclusionOptions } from './core/occlusion.js';
export { Outcode } from './core/outcode.js';
export type * from './core/types.js';
export { createEngine } from './engine/create.js';
export type { Engine, EngineOptions, Operation } from './engine/types.js';
export { type CompareOptions, type Comparison, compareToReference } from './reference/compare/compare.js';
