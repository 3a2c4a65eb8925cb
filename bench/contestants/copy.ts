// The limits: nothing that reads every point can be much faster than a copy of them.
import { checked, kernel, readBack, requestDevice, stagingFor, storage } from '../device.js';
import type { Scene } from '../scenes.js';
import type { Contestant, Runner } from '../types.js';
import { checkCopy } from '../validate.js';

export function arrayCopy({ positions, count }: Scene): Contestant {
  const start = (): Runner => {
    const copy = new Float32Array(positions.length);
    return {
      run: () => copy.set(positions),
      check(): undefined {
        checkCopy(positions, copy);
        copy.fill(Number.NaN);
      },
    };
  };
  return { name: 'copy of the input', points: count, start };
}

const LANES = 64;
const VECTORS = 32;

/** Takes a division out of each access on SwiftShader, as the engine's kernels do. */
const LENGTHS_FIRST = 'if min(arrayLength(&source), arrayLength(&copy)) == 0u { return; }';

/** `at` is the vector that an invocation copies at step `i`: runs suit a software adapter, and interleaving hardware. */
const STYLES = {
  plain: { at: `lane * ${VECTORS} + i`, before: '' },
  runs: { at: `lane * ${VECTORS} + i`, before: LENGTHS_FIRST },
  interleaved: { at: `i * ${LANES} + lane`, before: LENGTHS_FIRST },
};

export function copyKernels(scene: Scene): Contestant[] {
  return (['plain', 'runs', 'interleaved'] as const).map((style) => copyKernel(scene, style));
}

function copyKernel({ positions, count }: Scene, style: keyof typeof STYLES): Contestant {
  const { at, before } = STYLES[style];
  const code = `
    @group(0) @binding(0) var<storage> source: array<vec4f>;
    @group(0) @binding(1) var<storage, read_write> copy: array<vec4f>;

    @compute @workgroup_size(${LANES})
    fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
      ${before}
      for (var i = 0u; i < ${VECTORS}; i++) {
        let at = group.x * ${LANES * VECTORS} + ${at};
        copy[at] = source[at];
      }
    }`;
  const start = async (): Promise<Runner> => {
    const device = await requestDevice('largest');
    return checked(device, () => {
      const workgroups = Math.ceil(positions.length / (4 * LANES * VECTORS));
      const [source, copy] = ['source', 'copy'].map((name) => storage(device, name, workgroups * 16 * LANES * VECTORS));
      const staging = stagingFor(device, copy);
      const record = kernel(device, 'copy', code, [source, copy], workgroups);
      const timer = device.features.has('timestamp-query') ? passTimer(device) : undefined;
      device.queue.writeBuffer(source, 0, positions);
      return {
        run(): Promise<unknown> {
          const encoder = device.createCommandEncoder({ label: 'copy' });
          record(encoder, timer?.writes);
          if (timer) return timer.submit(encoder);
          device.queue.submit([encoder.finish()]);
          return device.queue.onSubmittedWorkDone();
        },
        async check(): Promise<undefined> {
          const encoder = device.createCommandEncoder({ label: 'check' });
          await readBack(device, encoder, copy, staging, (bytes) => checkCopy(positions, new Float32Array(bytes)));
        },
        clocks: { kernel: () => timer?.totalMs ?? 0 },
        close: () => device.destroy(),
      };
    });
  };
  return { name: `copy kernel, ${style}`, points: count, start };
}

interface PassTimer {
  writes: GPUComputePassTimestampWrites;
  totalMs: number;
  submit(encoder: GPUCommandEncoder): Promise<void>;
}

function passTimer(device: GPUDevice): PassTimer {
  const label = 'timestamps';
  const querySet = device.createQuerySet({ label, type: 'timestamp', count: 2 });
  const stamps = device.createBuffer({
    label,
    size: 16,
    usage: GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC,
  });
  const staging = stagingFor(device, stamps);
  return {
    writes: { querySet, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 },
    totalMs: 0,
    submit(encoder): Promise<void> {
      encoder.resolveQuerySet(querySet, 0, 2, stamps, 0);
      return readBack(device, encoder, stamps, staging, (bytes) => {
        const [begin, end] = new BigInt64Array(bytes);
        this.totalMs += Number(end - begin) / 1e6;
      });
    },
  };
}
