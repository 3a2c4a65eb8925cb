import { colorFromPhotos, createCloudEncoder } from '../cloud/index.js';
import { grouped } from '../core/errors.js';
import { createEngine } from '../index.js';
import { openCameras } from '../io/index.js';
import { albumOf } from './album.js';
import { cameraPaths } from './calibration.js';
import { withDestinations } from './destination.js';
import { Incomplete, UsageError } from './errors.js';
import type { ColorFlags } from './flags.js';
import type { InputFile, Inputs } from './inputs.js';
import { openFile } from './open.js';
import { distinct } from './request.js';
import type { Terminal } from './terminal.js';

const FORMATS = ['ply', 'las'] as const;

function requestOf(path: string): { path: string; output: (typeof FORMATS)[number] } {
  const output = FORMATS.find((format) => path.toLowerCase().endsWith(`.${format}`));
  if (output) return { path, output };
  throw new UsageError(`cannot write a coloured scan to ${path}; end it in one of .${FORMATS.join(', .')}`);
}

function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export async function color(names: string[], flags: ColorFlags, inputs: Inputs, terminal: Terminal): Promise<void> {
  const asked = flags.output.map(requestOf);
  if ((flags.near ?? 0) >= (flags.far ?? Infinity)) throw new UsageError('--near must be less than --far');
  if (flags.occluderTolerance !== undefined && flags.occluder === undefined) {
    throw new UsageError('--occluder-tolerance needs --occluder');
  }
  if (flags.lasStep !== undefined && !asked.some(({ output }) => output === 'las')) {
    throw new UsageError('--las-step is not for .ply, but for .las');
  }
  const { signal } = terminal;
  const onWarning = (message: string): void => terminal.warn(message.replace(/rectified: true$/, '--rectified'));
  const files = await inputs.openAll(names);
  const model: InputFile[] = [];
  for (const path of cameraPaths(flags.camera)) model.push(await inputs.open(path));
  const blocker = flags.occluder === undefined ? undefined : await inputs.open(flags.occluder);
  const requests = distinct(asked, inputs, terminal);
  const paths = requests.map(({ path }) => path);
  const name = model.map((file) => file.name);
  const cameras = await openCameras(
    model.map(({ blob }) => blob),
    { name, onWarning },
  );
  const photos = albumOf(cameras, flags, onWarning);

  const { seen, unseen, skipped } = await withDestinations(paths, inputs, terminal, async (destinations) => {
    const cloud = await openFile(files, flags, terminal);
    // Withheld points hide nothing and take no colour, but they stay in the file.
    const whole = await openFile(files, { ...flags, keepWithheld: true }, terminal);
    if (await whole.mesh()) onWarning(`${cloud.name}: its vertices are coloured, and its faces are not written`);
    // What cannot be written is refused before the long part.
    const encoders = [];
    for (const { output } of requests) {
      const step = output === 'las' ? flags.lasStep : undefined;
      encoders.push(await createCloudEncoder(whole, output, { colored: true, step, onWarning }));
    }

    // The flags for reading are the cloud's.
    const occluder = blocker && { mesh: await openFile(blocker, {}, terminal), tolerance: flags.occluderTolerance };
    const engine = await createEngine({ backend: flags.backend });
    const onProgress = (share: number): void => terminal.progress('Colouring', share);
    const result = await colorFromPhotos(engine, cloud, photos, { occluder, signal, onProgress, onWarning }).finally(
      () => engine.destroy(),
    );
    if (result.skipped.length === photos.length)
      throw new Error('no photo could be used, so nothing is written (see --images)');

    for (const [i, encoder] of encoders.entries()) await destinations[i].append(encoder.header());
    for await (const geometry of whole.chunks('Writing')) {
      const { first, positions } = geometry;
      const rows = { geometry, first, color: result.color.subarray(3 * first, 3 * first + positions.length) };
      for (const [i, encoder] of encoders.entries()) await destinations[i].append(encoder.rows(rows));
    }
    for (const [i, encoder] of encoders.entries()) {
      await destinations[i].append(encoder.trailer());
      destinations[i].amend?.(encoder.header());
    }
    if (result.unseen > 0) {
      const fate = cloud.attributes.includes('color') ? 'keep their colour' : 'stay black';
      onWarning(`no photo sees ${grouped(result.unseen)} of the ${counted(result.seen.length, 'point')}; they ${fate}`);
    }
    return result;
  });

  const colored = `${grouped(seen.length - unseen)} of them coloured from ${counted(photos.length - skipped.length, 'photo')}`;
  for (const path of terminal.chatty ? paths : [])
    terminal.say(`Wrote ${path}: ${counted(seen.length, 'point')}, ${colored}`);
  if (skipped.length === 0) return;
  const were = skipped.length === 1 ? 'was' : 'were';
  throw new Incomplete(
    `${grouped(skipped.length)} of the ${grouped(photos.length)} photos ${were} skipped; the output has the colours of the rest`,
  );
}
