import { h } from '../ui/dom.js';
import { fileButton } from '../ui/files.js';
import { type Inputs, ROLES, type Role } from './inputs.js';

const roles = Object.keys(ROLES) as Role[];

/** Gathers the visitor's three files, which may come together or one by one. */
export class Slots {
  readonly elements: HTMLElement[];
  readonly #names = roles.map(() => h('span', { className: 'file' }));
  readonly #status = h('p', { className: 'notice', role: 'status', hidden: true });
  #own: Partial<Inputs> = {};

  constructor(private readonly complete: (inputs: Inputs) => void) {
    const rows = roles.map((role, i) => {
      const choose = fileButton('Choose…', (files) => this.add({ [role]: files }), role !== 'photo');
      choose.ariaLabel = `Choose the ${role}`;
      return h('div', { className: 'slot' }, h('span', { className: 'muted' }, ROLES[role]), this.#names[i], choose);
    });
    this.elements = [...rows, this.#status];
    this.#show({});
  }

  get untouched(): boolean {
    return Object.keys(this.#own).length === 0;
  }

  add(inputs: Partial<Inputs>): void {
    this.#own = { ...this.#own, ...inputs };
    this.#show(this.#own);
    const missing = roles.filter((role) => !this.#own[role]);
    this.#status.hidden = missing.length === 0;
    this.#status.textContent = `Now add the ${missing.join(' and the ')}.`;
    if (missing.length === 0) this.complete(this.#own as Inputs);
  }

  /** The example's files are never mixed with the visitor's. */
  showExample(inputs: Inputs): void {
    this.#own = {};
    this.#status.hidden = true;
    this.#show(inputs);
    this.complete(inputs);
  }

  #show(inputs: Partial<Inputs>): void {
    for (const [i, role] of roles.entries()) {
      this.#names[i].textContent = inputs[role]?.map(({ name }) => name).join(', ') ?? 'None';
    }
  }
}
