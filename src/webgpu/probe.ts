// A small problem with a known answer, put to each platform of a new device before any result of it is trusted.
import longLoop from '../../wgsl/software/probe.wgsl';
import { fold } from '../core/constants.js';
import { POINT_LIST } from '../core/geometry.js';
import { checkView } from '../core/view.js';
import { GrowableBuffer, Usage } from './buffers.js';
import { type Kernels, Refusal } from './kernels.js';
import { project } from './operations/project.js';
import { Pass } from './pass.js';
import { RoundTrips, type Submission } from './round-trips.js';
import type { GpuOperation, Platform, Variant } from './shaders.js';
import { TILE } from './structs.js';

const VARIANT: Variant = {
  topology: POINT_LIST,
  input: 'packed',
  planes: false,
  lens: false,
  clipSpace: false,
  cull: 'none',
  squares: false,
};
const LOOP: GpuOperation = { stages: [{ name: 'probe', modules: () => [longLoop], over: 'once' }], scratchWords: 0 };
const LOOP_STEPS = 2 ** 17;
/** Whole tiles and a ragged one. */
const POINTS = 2 * TILE + 77;
const SIDE = 4096;

/** In runs of every length, so that marks fill and straddle words and subgroups. */
const isVisible = (i: number): boolean => Math.floor(Math.sqrt(i)) % 2 === 1 || i % 7 === 0;

function loopAnswer(): number {
  let state = 1;
  for (let i = 0; i < LOOP_STEPS; i++) state = (Math.imul(state ^ i, 1664525) + 1013904223) >>> 0;
  return state;
}

/** Gives the refusal if the answer is wrong, and rejects if there is none. */
export async function probe(device: GPUDevice, kernels: Kernels, platform: Platform): Promise<Refusal | undefined> {
  const [projecting, looping] = await Promise.all(
    [project, ...(platform.shape === 'software' ? [LOOP] : [])].map((each) => kernels.compile(each, platform, VARIANT)),
  );
  // Point i lands at x = i, if it is not behind the near plane.
  const positions = new Float32Array(3 * POINTS);
  const expected: number[] = [];
  for (let i = 0; i < POINTS; i++) {
    positions.set([(2 * i) / SIDE - 1 + 1 / SIDE, 0, isVisible(i) ? 0.5 : -0.5], 3 * i);
    if (isVisible(i)) expected.push(i);
  }
  const matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  const folded = fold(checkView({ matrix, viewport: { width: SIDE, height: SIDE } }));

  const pass = new Pass(device);
  const trips = new RoundTrips(device, pass.params);
  const usage = Usage.STORAGE | Usage.COPY_SRC | Usage.COPY_DST;
  const owned = ['input', 'screen', 'sources'].map((name) => new GrowableBuffer(device, `probe ${name}`, usage));
  let wrong: string | undefined;
  const capacity = expected.length;
  const submissions: Submission[] = [
    {
      prepare(stamp) {
        const buffer = owned[0].reserve(positions.byteLength);
        device.queue.writeBuffer(buffer, 0, positions);
        pass.load(
          projecting,
          { vertices: { buffer } },
          [{ folded, count: POINTS, vertex: 0, source: 0 }],
          'absolute',
          'screen',
        );
        pass.configure({ stamp, capacity });
      },
      compute(encoder) {
        const [screen, sources] = [owned[1].reserve(16 * capacity), owned[2].reserve(4 * capacity)];
        pass.dispatch(encoder, { screen, sources });
        return [
          pass.offsets,
          { buffer: screen, offset: 0, bytes: 16 * capacity },
          { buffer: sources, offset: 0, bytes: 4 * capacity },
        ];
      },
      receive(mapped, [offsets, screen, sources]) {
        const [xs, found] = [new Float32Array(mapped, screen), new Uint32Array(mapped, sources)];
        const total = new Uint32Array(mapped, offsets)[Math.ceil(POINTS / TILE)];
        const right = expected.every((i, row) => found[row] === i && Math.abs(xs[4 * row] - i - 0.5) <= 0.01);
        if (total !== capacity || !right) wrong = 'a test projection came out wrong';
      },
    },
  ];
  if (looping) {
    submissions.push({
      prepare(stamp) {
        pass.use(looping);
        pass.configure({ stamp, capacity: LOOP_STEPS });
      },
      compute(encoder) {
        const sources = owned[2].reserve();
        pass.dispatch(encoder, { sources });
        return [{ buffer: sources, offset: 0, bytes: 4 }];
      },
      receive(mapped, [at]) {
        if (new Uint32Array(mapped, at)[0] !== loopAnswer()) wrong = 'the driver cuts long loops short';
      },
    });
  }
  try {
    await trips.run(submissions, submissions.length);
  } finally {
    for (const each of [pass, trips, ...owned]) each.destroy();
  }
  return wrong === undefined ? undefined : new Refusal(wrong);
}
