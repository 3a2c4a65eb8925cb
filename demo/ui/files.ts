import { button } from './controls.js';
import { h } from './dom.js';

/** Takes files dropped anywhere on the page. */
export function acceptDrops(open: (files: File[]) => void): void {
  const highlight = (on: boolean): boolean => document.body.classList.toggle('dropping', on);
  addEventListener('dragover', (event) => {
    if (highlight(event.dataTransfer?.types.includes('Files') ?? false)) event.preventDefault();
  });
  addEventListener('dragleave', (event) => event.relatedTarget || highlight(false));
  addEventListener('drop', (event) => {
    event.preventDefault();
    highlight(false);
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length > 0) open(files);
  });
}

export function fileButton(label: string, open: (files: File[]) => void, multiple = false): HTMLButtonElement {
  const input = h('input', { type: 'file', multiple });
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    // Otherwise the same file could not be picked twice in a row.
    input.value = '';
    if (files.length > 0) open(files);
  };
  return button(label, () => input.click());
}

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function stem(name: string): string {
  return name.replace(/\.[^.]*$/, '');
}
