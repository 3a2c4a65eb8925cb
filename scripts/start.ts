import { accessSync, constants, createReadStream, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { Readable } from 'node:stream';
import { parseArgs } from 'node:util';
import { withPage } from './chrome.js';
import type { Job, Report, run } from './start-page.js';
import { root, userPath } from './tools.js';

declare const entry: { run: typeof run };

const usage = `usage: npm start -- [FILE] [--up y|z] [--output PNG]

Projects a point cloud file, or a generated scene, with WebGPU in headless Chrome,
checks the result against the float64 reference, and paints it. Where no browser
can be had, it uses WebAssembly in Node.

  --up y|z          the axis that points up (default: the file's, as the command takes it)
  -o, --output PNG  where the picture goes (default: in out/)`;

/** The accuracy promised under perspective. It is checked apart from the error bound, which may allow more. */
const PROMISED_PIXELS = 0.01;

function agrees({ ok, worstPixels }: Report['comparison']): boolean {
  return ok && worstPixels <= PROMISED_PIXELS;
}

function describe({ adapter, total, visible, times, comparison }: Report): Record<string, string> {
  const whole = (count: number): string => count.toLocaleString('en-US');
  const median = times[times.length >> 1];
  const { worstPixels, borderline, failures } = comparison;
  return {
    adapter,
    points: whole(total),
    visible: `${whole(visible)} (${((100 * visible) / (total || 1)).toFixed(1)}%)`,
    reference: `${agrees(comparison) ? 'agrees' : 'DISAGREES'}: ${whole(failures)} failures, ${whole(borderline)} borderline`,
    'worst error': `${worstPixels.toPrecision(2)} px (at most ${PROMISED_PIXELS} allowed)`,
    throughput:
      `${(total / 1000 / (median || 1)).toFixed(1)} million points/s ` +
      `(${median.toFixed(1)} ms with upload and read-back, median of ${times.length})`,
  };
}

/** Runs the job in Chrome, or here if no page opens. A failure of the job itself is not tried again. */
async function runAnywhere(job: Omit<Job, 'backend'>, file: string | undefined): Promise<Report> {
  let opened = false;
  try {
    return await withPage(
      'scripts/start-page.ts',
      (page) => {
        opened = true;
        return page.evaluate((job) => entry.run({ ...job, backend: 'webgpu' }), job);
      },
      { routes: file ? { '/input': { file } } : {} },
    );
  } catch (error) {
    if (opened) throw error;
    const reason = error instanceof Error ? error.message : String(error);
    console.log(`No browser could be started, so WebAssembly in Node does the job: ${reason.trim()}`);
    const { run } = await import('./start-page.js');
    const open = file ? async () => Readable.toWeb(createReadStream(file)) as ReadableStream<Uint8Array> : undefined;
    return run({ ...job, backend: 'wasm' }, open);
  }
}

export async function main(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { up: { type: 'string' }, output: { type: 'string', short: 'o' }, help: { type: 'boolean', short: 'h' } },
  });
  if (values.help) {
    console.log(usage);
    return 0;
  }
  const { up } = values;
  if (up !== undefined && up !== 'y' && up !== 'z') throw new Error(`--up is ${up}; expected y or z`);
  if (positionals.length > 1) throw new Error(`${positionals.length} files given; expected one at most`);
  const [file] = positionals.map(userPath) as [string?];
  if (file) {
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw new Error(`there is no file ${file}`);
    accessSync(file, constants.R_OK);
  }

  const name = file && basename(file);
  console.log(`Projecting ${name ?? 'a generated valley'} with WebGPU in headless Chrome.`);
  const report = await runAnywhere({ name, up }, file);
  const picture = values.output ? userPath(values.output) : join(root, 'out', `${parse(name ?? 'valley').name}.png`);
  mkdirSync(dirname(picture), { recursive: true });
  writeFileSync(picture, report.png, 'base64');
  for (const [label, text] of Object.entries({ ...describe(report), picture })) console.log(label.padEnd(13) + text);
  for (const message of report.warnings) console.error(`warning: ${message}`);
  for (const message of report.comparison.messages) console.error(message);
  return agrees(report.comparison) ? 0 : 1;
}
