export { writeCamera } from './camera/native.js';
export { type CameraSet, openCameras, readCamera, readCameras } from './camera/read.js';
export type { ReadCameraOptions, ReadCamerasOptions } from './camera/types.js';
export { type CopcFile, type CopcNode, openCopc } from './geometry/copc/open.js';
export { formatNames } from './geometry/detect.js';
export { type LasMetadata, type LasRecord, readLasMetadata } from './geometry/las/metadata.js';
export { readChunks, readGeometry } from './geometry/read.js';
export { type Photo, type ReadPhotoOptions, readPhoto } from './photo/read.js';
export type {
  AttributeArray,
  Attributes,
  FileFormat,
  FileGeometry,
  FileSource,
  GeometryChunk,
  ReadChunksOptions,
  ReadOptions,
} from './types.js';
export { writeCsv } from './write/csv.js';
export { createPointEncoder, type PointEncoder, type PointEncoderOptions } from './write/encoder.js';
export type { FileEncoder, LasOptions } from './write/las/encoder.js';
export { createLasEncoder, writeLas } from './write/las/from-attributes.js';
export { writeNpy } from './write/npy.js';
export { type PlyOptions, writePly } from './write/ply.js';
export { type DepthPngOptions, type PngOptions, type RgbaImage, writeDepthPng, writePng } from './write/png.js';
export type { Selection } from './write/selection.js';
export { type SvgOptions, writeSvg } from './write/svg.js';
