// Assembles each kernel's WGSL. A variant's features are constants, so one that is off is compiled away.

import instanced from '../../wgsl/input/instanced.wgsl';
import packed from '../../wgsl/input/packed.wgsl';
import single from '../../wgsl/input/single.wgsl';
import strided from '../../wgsl/input/strided.wgsl';
import given from '../../wgsl/order/given.wgsl';
import spatial from '../../wgsl/order/spatial.wgsl';
import none from '../../wgsl/region/none.wgsl';
import polygon from '../../wgsl/region/polygon.wgsl';
import { FINEST, FLATNESS, LONGEST_PIECE, LONGEST_UNSEEN, MOST_STEPS } from '../core/curves.js';
import type { Topology } from '../core/geometry.js';
import { KEPT_FACING, KERNEL_CONSTANTS } from '../core/layout.js';
import { SUBPIXELS } from '../core/scan.js';
import type { Cull } from '../core/types.js';
import { BINDINGS, type BindingName, declareBindings } from './bindings.js';
import { declarationsOf, declareConstants, reachable, type WgslModule } from './link.js';
import { structsSource, TILE } from './structs.js';

/** How invocations are laid over elements. Both shapes share all arithmetic. */
export type Shape = 'software' | 'hardware';

/** `lanes` invocations share a tile. 128 is the most that compatibility mode allows in a workgroup. */
export const SHAPES = {
  software: { workgroup: 16, lanes: 1 },
  hardware: { workgroup: 128, lanes: 128 },
} as const;

/** What the device decides of a kernel. */
export interface Platform {
  shape: Shape;
  subgroups: boolean;
}

/** The bytes of a position in each format. The names are those of WebGPU's vertex formats. */
export const POSITION_BYTES = {
  float32x3: 12,
  float32x4: 16,
  uint16x3: 6,
  sint16x3: 6,
  unorm16x3: 6,
  snorm16x3: 6,
} as const;

export type PositionFormat = keyof typeof POSITION_BYTES;

/** What the call decides of a kernel. */
export interface Variant {
  topology: Topology;
  /** Packed float32, packed grid integers, or `format` at any stride behind indices of so many bits. */
  input: 'packed' | 'grid' | 0 | 16 | 32;
  planes: boolean;
  /** `'plain'` leaves out the lenses of any_lens.wgsl. */
  lens: boolean | 'plain';
  clipSpace: boolean;
  cull: Cull;
  /** Whether a point covers more than one pixel. */
  squares: boolean;
  /** Of strided input. Default `'float32x3'`. */
  format?: PositionFormat;
  /** Whether strided input is repeated under matrices that are on the device. */
  instanced?: boolean;
  region?: boolean;
  /** Whether the input is a spatial upload. */
  spatial?: boolean;
}

/** One dispatch of an operation. */
export interface Stage {
  name: string;
  /** The kernel's file, and those that stand for the packages `operation`, `marking` and `cutting` that it imports. */
  modules(platform: Platform, variant: Variant): WgslModule[];
  /** What the dispatch covers, if not the tiles of elements: one workgroup's worth, an image to be cleared, or what a kernel wrote to `grid`. */
  over?: 'once' | 'pixels' | 'grid';
}

/** What WebGPU does for an operation. The engine and the recorders both run this. */
export interface GpuOperation {
  /** In the order of their dispatch. */
  stages: readonly Stage[];
  /** The words of `scratch` that they need for each tile. */
  scratchWords: number;
  /** The most tiles that it takes at a time. */
  windowTiles?: number;
  /** The most `pieces` that an element can become, where it keeps any. */
  mostPieces?(variant: Variant): number;
  /** What takes its place under a lens. */
  bent?: GpuOperation;
}

export interface Shader {
  code: string;
  bindings: BindingName[];
}

/** Bits in an element's mark, and in its route. A triangle can become thirteen, and a bent segment hundreds. */
export function markBits({ topology: { corners }, lens }: Variant): number {
  return corners === 1 ? 1 : lens ? 16 : 4;
}

/** The constants that no pipeline changes, as WGSL literals. */
export function fixedConstants(): Record<string, string> {
  return Object.fromEntries(Object.entries(KERNEL_CONSTANTS).map(([name, value]) => [name, `${value >>> 0}u`]));
}

/** The package `constants`. */
export function constantsOf({ shape }: Platform, variant: Variant): Record<string, string | boolean> {
  const { topology, input, format = 'float32x3' } = variant;
  return {
    ...fixedConstants(),
    WORKGROUP: `${SHAPES[shape].workgroup}u`,
    LANES: `${SHAPES[shape].lanes}u`,
    TILE: `${TILE}u`,
    CORNERS: `${topology.corners}u`,
    STEP: `${variant.instanced ? 1 : topology.step}u`,
    INPUT_STEP: `${topology.step}u`,
    MARK_BITS: `${markBits(variant)}u`,
    GRID: input === 'grid',
    INDEX_BITS: `${typeof input === 'number' ? input : 0}u`,
    HOMOGENEOUS: format === 'float32x4',
    QUANTIZED: format.includes('16'),
    SIGNED: format.startsWith('s'),
    NORMALIZED: format.includes('norm'),
    PLANES: variant.planes,
    REGION: !!variant.region,
    LENS: variant.lens !== false,
    ANY_LENS: variant.lens === true,
    FLATNESS: `${FLATNESS}`,
    FINEST: `${FINEST}u`,
    LONGEST_PIECE: `${LONGEST_PIECE}`,
    LONGEST_UNSEEN: `${LONGEST_UNSEEN}`,
    MOST_STEPS: `${MOST_STEPS}u`,
    SUBPIXELS: `${SUBPIXELS}.0`,
    SQUARES: variant.squares,
    CLIP_SPACE: variant.clipSpace,
    KEEP_FACING: `${KEPT_FACING[variant.cull]}.0`,
  };
}

/** A kernel holds only what its `main` reaches, so variants that differ in other constants get the same code. */
export function shaderOf(stage: Stage, platform: Platform, variant: Variant): Shader {
  const input = typeof variant.input === 'number' ? strided : packed;
  const scope: Record<string, string> = {
    ...Object.fromEntries(Object.keys(BINDINGS).map((name) => [name, ''])),
    ...declareConstants(constantsOf(platform, variant)),
    ...declarationsOf([
      input,
      variant.instanced ? instanced : single,
      variant.region ? polygon : none,
      variant.spatial ? spatial : given,
      ...stage.modules(platform, variant),
    ]),
  };
  const names = reachable(['main'], scope);
  const bindings = names.filter((name) => Object.hasOwn(BINDINGS, name)) as BindingName[];
  const body = names.map((name) => scope[name]).join('\n');
  const enable = /\bsubgroup[A-Z]/.test(body) ? 'enable subgroups;' : '';
  return { code: [enable, structsSource(), declareBindings(bindings), body].join('\n'), bindings };
}
