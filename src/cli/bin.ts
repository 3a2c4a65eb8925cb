#!/usr/bin/env node
import { main } from './main.js';

const stop = new AbortController();
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.once(name, () => {
    // Aborting tidies up at once. Dying of the signal, and not exiting, tells a shell to end its loop too.
    stop.abort();
    process.kill(process.pid, name);
  });
}

const { stdout, stderr } = process;
main(process.argv.slice(2), { stdin: () => process.stdin, stdout, stderr, signal: stop.signal }).then((code) => {
  process.exitCode = code;
});
