import { drawChart } from '../../bench/chart.js';
import { GROUPS } from '../../bench/groups/index.js';
import { runGroup, startReport } from '../../bench/suite.js';
import { DEFAULT_SETTINGS, type Report, type Settings } from '../../bench/types.js';
import { button, checkbox, choice } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { acceptDrops, download } from '../ui/files.js';
import { messageOf, titleOf } from '../ui/format.js';
import { createHeader } from '../ui/header.js';
import { panel, row, section } from '../ui/page.js';
import { conformanceSection } from './conformance.js';
import { resultsOf, summaryOf } from './results.js';

const SIZES = {
  small: { points: 65_536, repeats: 3 },
  medium: { points: 1_048_576, repeats: 5 },
  full: DEFAULT_SETTINGS,
} satisfies Record<string, Settings>;

const groups = GROUPS.filter(({ node }) => !node);
const only = new URLSearchParams(location.search).get('only')?.split(',');
const chosen = new Set(groups.filter(({ name, optional }) => only?.includes(name) ?? !optional));
let settings: Settings = SIZES.medium;
let report: Report | undefined;
let running = false;
let stopping = false;

const status = h('p', { role: 'status' }, 'Keep this tab in front, and other work closed, while it runs.');
const progress = h('progress', { hidden: true, ariaLabel: 'Groups done' });
const start = button('Run the benchmark', () => (running ? stop() : run()), 'primary');
const saves = [
  button('Save JSON', () => report && download('clipspace-bench.json', `${JSON.stringify(report, null, 2)}\n`)),
  button('Save chart', () => report && download('clipspace-bench.svg', drawChart(report))),
];
const results = h(
  'div',
  { className: 'results' },
  h(
    'div',
    { className: 'sheet empty' },
    h('h2', {}, 'How fast is it on your machine?'),
    h(
      'p',
      { className: 'muted' },
      'clipspace races three.js, TensorFlow.js, gl-matrix and plain loops on the same work. Each result is checked against float64 arithmetic, and a wrong one gets no figure.',
    ),
  ),
);

function stop(): void {
  stopping = true;
  start.textContent = 'Stopping after this group…';
}

async function run(): Promise<void> {
  const queue = groups.filter((group) => chosen.has(group));
  if (queue.length === 0) {
    status.textContent = 'Choose at least one group.';
    return;
  }
  [running, stopping, progress.hidden, start.textContent] = [true, false, false, 'Stop'];
  try {
    const started = await startReport(settings);
    for (const [done, { name, title }] of queue.entries()) {
      if (stopping) break;
      progress.value = done / queue.length;
      status.textContent = `${done + 1} of ${queue.length}: ${title}`;
      started.groups.push(await runGroup(name, started.settings));
      report = started;
      results.replaceChildren(...resultsOf(report));
      for (const save of saves) save.disabled = false;
    }
    status.textContent = summaryOf(started);
  } catch (error) {
    status.textContent = messageOf(error);
  }
  [running, progress.hidden, start.textContent] = [false, true, 'Run again'];
}

const sizes = choice('Points', { small: '65,536', medium: '1 million', full: '4 million' }, 'medium', (size) => {
  settings = SIZES[size];
});
const boxes = groups.map((group) =>
  checkbox(group.optional ? `${group.title} (slow)` : group.title, chosen.has(group), (on) =>
    chosen[on ? 'add' : 'delete'](group),
  ),
);
for (const save of saves) save.disabled = true;

acceptDrops((files) => {
  status.textContent = `The benchmark takes no files. Drop ${titleOf(files)} on the Viewer or the Photo page.`;
});

const header = createHeader();
header.select('benchmark');
const controls = panel(
  'Benchmark',
  'The suite of npm run bench, in this browser and on this GPU. Its targets are set for 4 million points.',
  section('Points', sizes.element, start, progress, status, row(...saves)),
  h('details', {}, h('summary', {}, 'Groups to run'), ...boxes),
  conformanceSection(results, start, () => running),
);
document.body.append(header.element, h('main', { className: 'workspace report' }, results, controls));
