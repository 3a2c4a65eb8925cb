import count from '../../wgsl/cut/count.wgsl';
import once from '../../wgsl/cut/once.wgsl';
import pieces from '../../wgsl/cut/pieces.wgsl';
import atomic from '../../wgsl/hardware/atomic.wgsl';
import ballot from '../../wgsl/hardware/ballot.wgsl';
import hardwareCut from '../../wgsl/hardware/cut.wgsl';
import hardwareMask from '../../wgsl/hardware/mask.wgsl';
import hardwareScatter from '../../wgsl/hardware/scatter.wgsl';
import scan from '../../wgsl/scan.wgsl';
import softwareCut from '../../wgsl/software/cut.wgsl';
import softwareMask from '../../wgsl/software/mask.wgsl';
import softwareScatter from '../../wgsl/software/scatter.wgsl';
import type { WgslModule } from './link.js';
import { type GpuOperation, markBits, type Stage } from './shaders.js';
import { TILE } from './structs.js';

/** An ordered compaction of points, around a module that supplies `classify` and `writeRow`. */
export function compaction(...operation: WgslModule[]): GpuOperation {
  const mask: Stage = {
    name: 'mask',
    modules({ shape, subgroups }, variant) {
      if (shape === 'software') return [softwareMask, ...operation];
      return [hardwareMask, subgroups && markBits(variant) === 1 ? ballot : atomic, ...operation];
    },
  };
  return {
    stages: [
      mask,
      { name: 'scan', modules: () => [scan], over: 'once' },
      {
        name: 'scatter',
        modules: ({ shape }) => [shape === 'software' ? softwareScatter : hardwareScatter, ...operation],
      },
    ],
    // The first row and the marks.
    scratchWords: 1 + TILE / 32,
  };
}

function cut(name: string, cutting: WgslModule, operation: WgslModule[]): Stage {
  return { name, modules: ({ shape }) => [shape === 'software' ? softwareCut : hardwareCut, cutting, ...operation] };
}

/** The same for primitives. The module also supplies `writeOneCut`, `countPieces` and `writePieces`. */
export function clipping(...operation: WgslModule[]): GpuOperation {
  const [mask, ...rest] = compaction(...operation).stages;
  const scatters = [cut('one-plane scatter', once, operation), cut('general scatter', pieces, operation)];
  // The first row, and four bits each of marks and routes.
  return { stages: [mask, cut('count', count, operation), ...rest, ...scatters], scratchWords: 1 + TILE / 4 };
}

/** The same where every element takes the general route, with marks and routes of 16 bits. */
export function tracing(...operation: WgslModule[]): GpuOperation {
  const [mask, scan] = compaction(...operation).stages;
  const stages = [mask, cut('count', count, operation), scan, cut('general scatter', pieces, operation)];
  return { stages, scratchWords: 1 + TILE };
}
