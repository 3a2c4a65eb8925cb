import atomic from '../../wgsl/hardware/atomic.wgsl';
import ballot from '../../wgsl/hardware/ballot.wgsl';
import hardwareMask from '../../wgsl/hardware/mask.wgsl';
import hardwareScatter from '../../wgsl/hardware/scatter.wgsl';
import scan from '../../wgsl/scan.wgsl';
import softwareMask from '../../wgsl/software/mask.wgsl';
import softwareScatter from '../../wgsl/software/scatter.wgsl';
import type { WgslModule } from './link.js';
import { markBits, type Stage } from './shaders.js';

/** The stages of an ordered compaction, around a module that supplies `countRows` and `writeRows`. */
export function compaction(operation: WgslModule): Stage[] {
  return [
    {
      name: 'mask',
      modules({ shape, subgroups }, { topology }) {
        if (shape === 'software') return [softwareMask, operation];
        return [hardwareMask, subgroups && markBits(topology) === 1 ? ballot : atomic, operation];
      },
    },
    { name: 'scan', modules: () => [scan], single: true },
    { name: 'scatter', modules: ({ shape }) => [shape === 'software' ? softwareScatter : hardwareScatter, operation] },
  ];
}
