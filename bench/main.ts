import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { withPage } from '../scripts/chrome.js';
import { messageOf } from '../src/core/errors.js';
import { drawChart } from './chart.js';
import { checkComparable, parseReport, regressions } from './compare.js';
import { formatGroup, formatHeading, formatSummary } from './format.js';
import { GROUPS, type Group } from './groups/index.js';
import { startLavapipe } from './lavapipe.js';
import { combineRuns } from './runs.js';
import * as suite from './suite.js';
import { DEFAULT_SETTINGS, type Report, type Settings } from './types.js';

/** The suite, as the page holds it. */
declare const entry: typeof suite;

interface Flags extends Settings {
  runs: number;
  only?: string[];
  all?: boolean;
  lavapipe?: boolean;
  json?: string;
  svg?: string;
  compare?: string;
  tolerance: number;
}

function wholeFrom(least: number): (text: string) => number {
  return (text) => {
    if (text.trim() && Number.isSafeInteger(Number(text)) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number, ${least} or more.`);
  };
}

function addGroups(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',')];
}

function parseFlags(argv: string[]): Flags {
  const groups = GROUPS.map(({ name, title, optional }) => `  ${name.padEnd(12)}${title}${optional ? ' (--all)' : ''}`);
  return new Command('npm run bench --')
    .description('Times clipspace and its peers in headless Chrome, and validates their results.')
    .option('--points <count>', 'size of the main scene', wholeFrom(1), DEFAULT_SETTINGS.points)
    .option(
      '--repeats <count>',
      'timed samples of each case; a slow one gets fewer',
      wholeFrom(1),
      DEFAULT_SETTINGS.repeats,
    )
    .option('--runs <count>', 'repeat the whole run, and give the medians', wholeFrom(1), 1)
    .option('--only <groups>', 'run these groups, separated by commas', addGroups)
    .addOption(new Option('--all', 'run the optional groups too').conflicts('only'))
    .addOption(new Option('--shape <shape>', 'force the WebGPU kernel shape').choices(['software', 'hardware']))
    .option('--lavapipe', "run the WebGPU groups on Mesa's lavapipe, with Dawn in Node")
    .option('--json <file>', 'save the report')
    .option('--svg <file>', 'save a chart')
    .option('--compare <file>', 'exit with 1 if this run is worse than a saved report')
    .option('--tolerance <percent>', 'the rise that --compare allows', wholeFrom(0), 15)
    .addHelpText('after', `\nGroups:\n${groups.join('\n')}`)
    .exitOverride()
    .parse(argv, { from: 'user' })
    .opts<Flags>();
}

/** npm runs a script in the package's root, and keeps the user's directory in INIT_CWD. */
function userPath(file: string): string {
  return resolve(process.env.INIT_CWD ?? '.', file);
}

async function save(file: string, content: string): Promise<void> {
  await mkdir(dirname(userPath(file)), { recursive: true });
  await writeFile(userPath(file), content);
}

/** Where the groups run. */
type Host = Pick<typeof suite, 'startReport' | 'runGroup'>;

function inChrome(use: (host: Host) => Promise<Report>): Promise<Report> {
  return withPage('bench/suite.ts', (page) =>
    use({
      async startReport(settings) {
        const report = await page.evaluate((settings) => entry.startReport(settings), settings);
        // The user agent hides all but the major version.
        report.environment.browser = await page.browser().version();
        return report;
      },
      runGroup: (name, settings) => page.evaluate((name, settings) => entry.runGroup(name, settings), name, settings),
    }),
  );
}

/** One whole run, in a browser of its own or in this process. `show` is given the heading, then each group's table. */
function measure(flags: Flags, saved: Report | undefined, show: (text: string) => void): Promise<Report> {
  const { points, repeats, shape, only, all, lavapipe } = flags;
  const settings = { points, repeats, shape };
  const named = only?.map(suite.groupNamed);
  const usual = ({ optional, node, cpu }: Group): boolean => (all || !optional) && !(lavapipe && (node || cpu));
  const groups = GROUPS.filter((group) => named?.includes(group) ?? usual(group));
  const names = groups.map(({ name }) => name);
  const runOn = async (host: Host): Promise<Report> => {
    const report = await host.startReport(settings);
    if (saved) checkComparable(saved, report, names);
    show(formatHeading(report));
    for (const { name, node } of groups) {
      const result = await (node ? suite : host).runGroup(name, settings);
      report.groups.push(result);
      show(`\n${formatGroup(result)}`);
    }
    return report;
  };
  return lavapipe ? runOn(suite) : inChrome(runOn);
}

/** A single run prints its tables as they come. Several print a line each, then the tables of their medians. */
async function measureRuns(flags: Flags, saved: Report | undefined): Promise<Report> {
  if (flags.runs === 1) return measure(flags, saved, console.log);
  const runs: Report[] = [];
  while (runs.length < flags.runs) {
    const report = await measure(flags, saved, () => {});
    runs.push(report);
    console.log(`run ${runs.length} of ${flags.runs}: ${formatSummary(report)}`);
  }
  const report = combineRuns(runs);
  for (const text of [formatHeading(report), ...report.groups.map(formatGroup)]) console.log(`\n${text}`);
  return report;
}

async function run(flags: Flags): Promise<number> {
  const { json, svg, compare, tolerance } = flags;
  const saved = compare ? parseReport(await readFile(userPath(compare), 'utf8'), compare) : undefined;
  if (flags.lavapipe) await startLavapipe();
  const report = await measureRuns(flags, saved);
  console.log(`\n${formatSummary(report)}`);
  if (json) await save(json, `${JSON.stringify(report, null, 2)}\n`);
  if (svg) await save(svg, drawChart(report));

  const worse = saved ? regressions(saved, report, tolerance / 100) : [];
  for (const line of worse) console.log(`REGRESSION  ${line}`);
  if (saved && worse.length === 0) console.log(`No regression against ${compare}`);
  const failed = report.groups.some(({ problems }) => problems.some(({ kind }) => kind === 'failed'));
  return failed || worse.length > 0 ? 1 : 0;
}

/** The exit code: 1 for a wrong result or a regression, and 2 if there was no run to judge. */
export async function main(argv: string[]): Promise<number> {
  try {
    return await run(parseFlags(argv));
  } catch (error) {
    // Commander has printed its own message, or the help.
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    console.error(`error: ${messageOf(error)}`);
    return 2;
  }
}
