import { type Cloud, openCloud } from '../cloud/index.js';
import type { ReadFlags } from './flags.js';
import type { InputFile } from './inputs.js';
import type { Terminal } from './terminal.js';

/** One file, or several as one cloud. */
export function openFile(
  files: InputFile | InputFile[],
  flags: ReadFlags & { keepWithheld?: boolean },
  terminal: Terminal,
): Promise<Cloud> {
  const { format, columns, decimalMark, keepWithheld } = flags;
  const sources = [files].flat().map(({ name, blob, resolve }) => ({ source: blob, name, resolve }));
  return openCloud(sources, {
    format,
    columns,
    decimalMark,
    keepWithheld,
    signal: terminal.signal,
    onProgress: (share, task) => terminal.progress(task, share),
    onWarning: (message) => terminal.warn(message),
  });
}
