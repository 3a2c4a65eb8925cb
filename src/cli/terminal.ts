import type { Readable, Writable } from 'node:stream';

/** What the command has of its process. */
export interface Host {
  /** Called only for the input `-`. */
  stdin(): Readable & { isTTY?: boolean; fd?: number };
  stdout: Writable & { isTTY?: boolean };
  stderr: Writable & { isTTY?: boolean; columns?: number };
  signal: AbortSignal;
}

const CLEAR_LINE = '\r\x1b[K';
const BAR_WIDTH = 30;
/** Control characters, line separators, and the marks that reorder text. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** Text that stays on one line and cannot steer a terminal. The escapes are JSON's, so JSON keeps its meaning. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Results go to standard output, and all else to standard error. */
export class Terminal {
  /** Whether to show progress, and say what was done. */
  chatty: boolean;
  readonly signal: AbortSignal;
  private readonly host: Host;
  private readonly warned = new Set<string>();
  private shown = '';

  constructor(host: Host) {
    this.host = host;
    this.signal = host.signal;
    this.chatty = host.stderr.isTTY === true;
    // A failed write is told to its callback. Without a listener it would end the process as well.
    for (const stream of [host.stdout, host.stderr]) stream.on('error', () => undefined);
    host.signal.addEventListener('abort', () => this.show(''));
  }

  /** Settles once the reader has taken `data`, so a slow one holds the command back. */
  print(data: string | Uint8Array): Promise<void> {
    const { stdout } = this.host;
    if (stdout.isTTY) this.show('');
    return new Promise((resolve, reject) => stdout.write(data, (error) => (error ? reject(error) : resolve())));
  }

  /** One line on standard error. */
  say(message: string): void {
    this.show('');
    this.host.stderr.write(`${printable(message)}\n`);
  }

  /** Each warning is said once, also under `--quiet`. */
  warn(message: string): void {
    if (!this.warned.has(message)) this.say(`clipspace: warning: ${message}`);
    this.warned.add(message);
  }

  /** `share` runs from 0 to 1, at which the bar goes. */
  progress(label: string, share: number): void {
    if (!this.chatty) return;
    const bar = '█'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
    const line = `${label} ${String(Math.floor(100 * share)).padStart(2)}% ${bar}`;
    this.show(share < 1 ? line.slice(0, (this.host.stderr.columns || 80) - 1) : '');
  }

  private show(line: string): void {
    if (line !== this.shown) this.host.stderr.write(CLEAR_LINE + line);
    this.shown = line;
  }
}
