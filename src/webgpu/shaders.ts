// Assembles each kernel's WGSL. A variant's features are constants, so one that is off is compiled away.
import clear from '../../wgsl/clear.wgsl?raw';
import atomic from '../../wgsl/hardware/atomic.wgsl?raw';
import ballot from '../../wgsl/hardware/ballot.wgsl?raw';
import hardwareMask from '../../wgsl/hardware/mask.wgsl?raw';
import hardwareScatter from '../../wgsl/hardware/scatter.wgsl?raw';
import lines from '../../wgsl/operations/lines.wgsl?raw';
import project from '../../wgsl/operations/project.wgsl?raw';
import triangles from '../../wgsl/operations/triangles.wgsl?raw';
import rasterize from '../../wgsl/rasterize.wgsl?raw';
import scan from '../../wgsl/scan.wgsl?raw';
import clip from '../../wgsl/shared/clip.wgsl?raw';
import image from '../../wgsl/shared/image.wgsl?raw';
import lens from '../../wgsl/shared/lens.wgsl?raw';
import marks from '../../wgsl/shared/marks.wgsl?raw';
import outcode from '../../wgsl/shared/outcode.wgsl?raw';
import packed from '../../wgsl/shared/packed.wgsl?raw';
import primitive from '../../wgsl/shared/primitive.wgsl?raw';
import strided from '../../wgsl/shared/strided.wgsl?raw';
import tile from '../../wgsl/shared/tile.wgsl?raw';
import vertex from '../../wgsl/shared/vertex.wgsl?raw';
import viewport from '../../wgsl/shared/viewport.wgsl?raw';
import softwareMask from '../../wgsl/software/mask.wgsl?raw';
import softwareScatter from '../../wgsl/software/scatter.wgsl?raw';
import transform from '../../wgsl/transform.wgsl?raw';
import type { Topology } from '../core/geometry.js';
import { GRID_HOLE, LensModel } from '../core/layout.js';
import type { Cull } from '../core/types.js';
import { structsSource, TILE } from './structs.js';

/** How invocations are laid over elements. Both shapes share all arithmetic. */
export type Shape = 'software' | 'hardware';

/** `lanes` invocations share a tile. 128 is the most that compatibility mode allows in a workgroup. */
export const SHAPES = {
  software: { workgroup: 16, lanes: 1 },
  hardware: { workgroup: 128, lanes: 128 },
} as const;

export type Stage = 'transform' | 'mask' | 'scan' | 'scatter' | 'clear' | 'rasterize';

export interface Variant {
  topology: Topology;
  /** Packed float32, packed grid integers, or float32 at any stride behind indices of so many bits. */
  input: 'packed' | 'grid' | 0 | 16 | 32;
  planes: boolean;
  lens: boolean;
  clipSpace: boolean;
  cull: Cull;
}

/** Bits in an element's mark: a triangle can become thirteen. */
export function markBits({ corners }: Topology): number {
  return corners === 3 ? 4 : 1;
}

export function shaderSource(stage: Stage, variant: Variant, shape: Shape, subgroups: boolean): string {
  const { topology, input } = variant;
  const { workgroup, lanes } = SHAPES[shape];
  const declare = (constants: Record<string, string | boolean>): string =>
    Object.entries(constants)
      .map(([name, value]) => `const ${name} = ${value};`)
      .join('\n');
  const head = [structsSource(), declare({ WORKGROUP: `${workgroup}u`, LANES: `${lanes}u`, TILE: `${TILE}u` })];
  if (stage === 'scan') return [...head, scan].join('\n');

  const features = declare({
    CORNERS: `${topology.corners}u`,
    STEP: `${topology.step}u`,
    MARK_BITS: `${markBits(topology)}u`,
    GRID: input === 'grid',
    GRID_HOLE: `${GRID_HOLE >>> 0}u`,
    INDEX_BITS: `${typeof input === 'number' ? input : 0}u`,
    PLANES: variant.planes,
    LENS: variant.lens,
    FISHEYE: `${LensModel.fisheye}u`,
    CLIP_SPACE: variant.clipSpace,
    KEEP_FACING: { none: '0.0', back: '1.0', front: '-1.0' }[variant.cull],
  });
  const parts = [
    ...head,
    features,
    outcode,
    viewport,
    tile,
    typeof input === 'number' ? strided : packed,
    lens,
    vertex,
  ];
  if (stage === 'transform') parts.push(transform);
  else if (stage === 'clear') parts.push(image, clear);
  else if (stage === 'rasterize') parts.push(image, rasterize);
  else {
    parts.push(marks, ...[[project], [clip, primitive, lines], [clip, primitive, triangles]][topology.corners - 1]);
    if (shape === 'software') parts.push(stage === 'mask' ? softwareMask : softwareScatter);
    else if (stage === 'scatter') parts.push(hardwareScatter);
    else if (subgroups && markBits(topology) === 1)
      return ['enable subgroups;', ...parts, ballot, hardwareMask].join('\n');
    else parts.push(atomic, hardwareMask);
  }
  return parts.join('\n');
}
