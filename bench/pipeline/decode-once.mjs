// The limit for LAZ: every record decoded once on one thread, and nothing done with it.
// Usage: node decode-once.mjs DIST FILE. Prints the points that were decoded, less those that the header promises.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const { readLasRecords } = await import(pathToFileURL(join(process.argv[2], 'io/geometry/read.js')).href);
let [decoded, promised] = [0, Number.NaN];
for await (const { header, count } of readLasRecords(readFileSync(process.argv[3]), { threads: 1 })) {
  decoded += count;
  promised = header.count;
}
console.log(decoded - promised);
