// The kernels that recorders run: the engine's, and those that only an app's own buffers call for.
import cull from '../../../wgsl/operations/cull.wgsl';
import advance from '../../../wgsl/recorder/advance.wgsl';
import tally from '../../../wgsl/recorder/tally.wgsl';
import { compaction } from '../compaction.js';
import type { Program } from '../kernels.js';
import { GPU_OPERATIONS } from '../operations/index.js';
import type { Programs } from '../programs.js';
import type { GpuOperation } from '../shaders.js';
import type { Setup } from './options.js';

export interface RecorderPrograms {
  main: Program;
  /** Moves an image on to its next window, or counts the rows of a transform. */
  follower: Program | undefined;
}

const CULL = /* @__PURE__ */ compaction(cull);

const FOLLOWERS: Partial<Record<Setup['gives'], GpuOperation>> = {
  image: { stages: [{ name: 'advance', modules: () => [advance], over: 'once' }], scratchWords: 0 },
  every: { stages: [{ name: 'tally', modules: () => [tally], over: 'once' }], scratchWords: 0 },
};

export async function compile(programs: Programs, { operation, gives, variant }: Setup): Promise<RecorderPrograms> {
  const kernels = operation === 'cull' ? CULL : await GPU_OPERATIONS[operation]();
  const following = FOLLOWERS[gives];
  const [main, follower] = await Promise.all([
    programs.get(kernels, variant),
    following && programs.get(following, variant),
  ]);
  return { main, follower };
}
