import { type Cloud, openCloud } from '../cloud/index.js';
import type { ReadFlags } from './flags.js';
import type { InputFile } from './inputs.js';
import type { Terminal } from './terminal.js';

export function openFile({ name, blob }: InputFile, flags: ReadFlags, terminal: Terminal): Promise<Cloud> {
  const { format, columns, decimalMark } = flags;
  const onProgress = (share: number, task: string): void => terminal.progress(task, share);
  return openCloud(blob, { name, format, columns, decimalMark, signal: terminal.signal, onProgress });
}
