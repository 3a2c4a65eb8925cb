import { type Cloud, openCloud } from '../cloud/index.js';
import type { ReadFlags } from './flags.js';
import type { InputFile } from './inputs.js';
import type { Terminal } from './terminal.js';

export function openFile(
  { name, blob, resolve }: InputFile,
  flags: ReadFlags & { keepWithheld?: boolean },
  terminal: Terminal,
): Promise<Cloud> {
  const { format, columns, decimalMark, keepWithheld } = flags;
  return openCloud(blob, {
    name,
    format,
    columns,
    decimalMark,
    keepWithheld,
    resolve,
    signal: terminal.signal,
    onProgress: (share, task) => terminal.progress(task, share),
    onWarning: (message) => terminal.warn(message),
  });
}
