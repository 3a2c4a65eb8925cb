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
export function compaction(operation: WgslModule): GpuOperation {
  const mask: Stage = {
    name: 'mask',
    modules({ shape, subgroups }, { topology }) {
      if (shape === 'software') return [softwareMask, operation];
      return [hardwareMask, subgroups && markBits(topology) === 1 ? ballot : atomic, operation];
    },
  };
  return {
    stages: [
      mask,
      { name: 'scan', modules: () => [scan], over: 'once' },
      {
        name: 'scatter',
        modules: ({ shape }) => [shape === 'software' ? softwareScatter : hardwareScatter, operation],
      },
    ],
    // The first row and the marks.
    scratchWords: 1 + TILE / 32,
  };
}

/** The same for primitives. The module also supplies `writeOneCut`, `countPieces` and `writePieces`. */
export function clipping(operation: WgslModule): GpuOperation {
  const [mask, ...rest] = compaction(operation).stages;
  const cut = (name: string, cutting: WgslModule): Stage => ({
    name,
    modules: ({ shape }) => [shape === 'software' ? softwareCut : hardwareCut, cutting, operation],
  });
  return {
    stages: [mask, cut('count', count), ...rest, cut('one-plane scatter', once), cut('general scatter', pieces)],
    // The first row, and four bits each of marks and routes.
    scratchWords: 1 + TILE / 4,
  };
}
