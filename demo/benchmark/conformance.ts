import { conforms, type Report, textOf } from '../../conformance/report.js';
import { button } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { messageOf } from '../ui/format.js';
import { section } from '../ui/page.js';

const only = new URLSearchParams(location.search).get('cases') ?? '';

function sheetOf(report: Report): HTMLElement {
  const text = textOf(report);
  const transcript = h('pre', { className: 'transcript' }, text);
  const copy = button('Copy the report', async () => {
    try {
      await navigator.clipboard.writeText(text);
      copy.textContent = 'Copied';
    } catch {
      getSelection()?.selectAllChildren(transcript);
      copy.textContent = 'Selected: copy it with the keyboard';
    }
  });
  const failed = report.adapter ? 'Some checks failed here' : 'WebGPU could not be checked here';
  const title = conforms(report)
    ? h('h2', { className: 'good' }, only ? 'The chosen cases are right here' : 'Every result is right here')
    : h('h2', { className: 'bad' }, failed);
  return h('section', { className: 'sheet' }, title, transcript, copy);
}

/** The report goes to the top of `results`. The check and the benchmark, which `rival` starts, take turns. */
export function conformanceSection(results: HTMLElement, rival: HTMLButtonElement, isBusy: () => boolean): HTMLElement {
  const scope = only ? `the cases that start with "${only}"` : 'every operation';
  const status = h('p', { className: 'muted', ariaLive: 'polite' }, `Checks ${scope} against float64.`);
  let sheet: HTMLElement | undefined;
  const start = button('Check this browser and GPU', async () => {
    if (isBusy()) {
      status.textContent = 'Stop the benchmark first.';
      return;
    }
    start.disabled = rival.disabled = true;
    sheet?.remove();
    try {
      const { runSuite } = await import('../../conformance/suite.js');
      const report = await runSuite((name) => {
        status.textContent = name;
      }, only);
      sheet = sheetOf(report);
      results.prepend(sheet);
      sheet.scrollIntoView({ block: 'nearest' });
      status.textContent = conforms(report) ? 'Passed.' : 'Failed.';
    } catch (error) {
      status.textContent = messageOf(error);
    }
    start.disabled = rival.disabled = false;
  });
  const element = section('Conformance', start, status);
  element.classList.add('conformance');
  return element;
}
