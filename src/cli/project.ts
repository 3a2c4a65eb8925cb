import { explainEmptyView, placeCamera } from '../cloud/index.js';
import { grouped } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import { createEngine } from '../index.js';
import { readPhoto } from '../io/index.js';
import { cameraPaths, readView } from './calibration.js';
import { withDestination } from './destination.js';
import { UsageError } from './errors.js';
import type { ProjectFlags } from './flags.js';
import type { Inputs } from './inputs.js';
import { openFile } from './open.js';
import { OUTPUTS, type Output, writeOutput } from './outputs.js';
import type { Terminal } from './terminal.js';

const DEFAULT_SIZE = { width: 1920, height: 1080 };

function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** The output that the flags ask for. A flag that would do nothing is refused, not ignored. */
function outputOf(flags: ProjectFlags): Output {
  const path = flags.output === '-' ? '.csv' : flags.output.toLowerCase();
  const output = OUTPUTS.find(({ ending }) => path.endsWith(ending));
  const endings = (outputs: readonly Output[]): string => outputs.map(({ ending }) => ending).join(', ');
  if (!output)
    throw new UsageError(`cannot tell what ${flags.output} should hold; end it in one of ${endings(OUTPUTS)}`);

  for (const key of OUTPUTS.flatMap(({ takes }) => takes)) {
    if (flags[key] === undefined || output.takes.includes(key)) continue;
    const others = endings(OUTPUTS.filter(({ takes }) => takes.includes(key)));
    throw new UsageError(`${flagOf(key)} is not for ${output.ending}, but for ${others}`);
  }
  const needs = (key: keyof ProjectFlags, other: keyof ProjectFlags): void => {
    if (flags[key] !== undefined && !flags[other]) throw new UsageError(`${flagOf(key)} needs ${flagOf(other)}`);
  };
  needs('cameraName', 'camera');
  needs('target', 'eye');
  needs('hiddenTolerance', 'dropHidden');
  if (output.takes.includes('dropHidden')) needs('pointSize', 'dropHidden');
  if (!flags.image) needs('colorRange', 'colorBy');
  const { width, height } = flags.size ?? DEFAULT_SIZE;
  if ((output.ending.endsWith('.png') || flags.dropHidden) && width * height > LIMITS.pixels) {
    throw new UsageError(`--size ${width}x${height} is past the limit of ${grouped(LIMITS.pixels)} pixels`);
  }
  if ((flags.near ?? 0) >= (flags.far ?? Infinity)) throw new UsageError('--near must be less than --far');
  return output;
}

export async function project(path: string, flags: ProjectFlags, inputs: Inputs, terminal: Terminal): Promise<void> {
  const output = outputOf(flags);
  const file = inputs.open(path);
  const cameras = cameraPaths(flags.camera ?? []).map((each) => inputs.open(each));
  const image = flags.image === undefined ? undefined : inputs.open(flags.image);

  const summary = await withDestination(flags.output, inputs, terminal, async (destination) => {
    const photo = image && (await readPhoto(image.blob, { name: image.name }));
    const size = photo ? { width: photo.width, height: photo.height } : flags.size;
    const calibrated = cameras.length > 0 ? await readView(cameras, size, flags) : undefined;
    const cloud = await openFile(file, flags, terminal);
    const up = flags.up ?? cloud.up;
    const engine = await createEngine({ backend: flags.backend });
    try {
      const view = calibrated ?? (await placeCamera(cloud, size ?? DEFAULT_SIZE, { ...flags, up }));
      const scene = { cloud, view, up, photo, engine, flags };
      const count = await writeOutput(scene, output, destination);
      if (count === 0) {
        const culled = flags.cull && flags.cull !== 'none' ? `--cull ${flags.cull} leaves` : 'they have';
        const cause = await explainEmptyView(engine, cloud, view);
        terminal.say(
          `clipspace: warning: nothing is visible: ${cause ?? `some vertices are in view, but ${culled} no triangle`}`,
        );
      }
      const { width, height } = view.viewport;
      return `${grouped(count)} ${output.unit}${count === 1 ? '' : 's'} in ${width} × ${height}, on ${engine.backend}`;
    } finally {
      engine.destroy();
    }
  });
  if (terminal.chatty && flags.output !== '-') terminal.say(`Wrote ${flags.output}: ${summary}`);
}
