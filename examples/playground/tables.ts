import { fileOptionsOf } from '../../src/cli/file-flags';
import { exampleValues, sampleQuery, suggestedQuery, tableNameOf } from '../../src/cli/first-look';
import { FILE_FLAGS, parseArguments } from '../../src/cli/flags';
import type { ShownColumn } from '../../src/cli/formats/roles';
import { wordsOf } from '../../src/cli/words';
import { quoted } from '../../src/data/errors';
import { distinctNames } from '../../src/data/names';
import type { FileOptions } from '../../src/index';
import type { Names } from '../../src/parser/complete';
import { quoteName } from '../../src/parser/suggest';
import { html } from './dom';
import type { Answer, Request, Source } from './messages';

interface Table {
  readonly file: File;
  readonly element: HTMLElement;
  readonly list: HTMLElement;
  readonly flags: HTMLInputElement;
  options: FileOptions;
  columns: readonly ShownColumn[];
}

interface Services {
  ask(request: Request): Promise<Answer>;
  /** A column was chosen. It comes as SQL names it. */
  onColumn(sql: string): void;
  /** A table's options were changed, and it should be read again. */
  onOptions(name: string): void;
}

/** The files at hand, and the list that shows their columns. */
export class Tables {
  readonly #tables = new Map<string, Table>();

  constructor(
    private readonly parent: HTMLElement,
    private readonly services: Services,
  ) {}

  get files(): ReadonlyMap<string, Source> {
    return new Map([...this.#tables].map(([name, { file, options }]) => [name, { file, options }]));
  }

  get names(): Names {
    const tables = [...this.#tables];
    const isNamed = (name: string, source: string): boolean => [name, `"${name}"`].includes(source.toLowerCase());
    return {
      tables: tables.map(([name]) => name),
      columns: async (source) => tables.find(([name]) => isNamed(name.toLowerCase(), source))?.[1].columns ?? [],
      functions: async () =>
        (await import('../../src/functions/catalog')).BUILT_INS.map(({ name }) => name).filter((name) =>
          /^\w+$/.test(name),
        ),
      paths: () => [],
    };
  }

  /** Lists a file, in place of any of the same name, and gives the name of its table. */
  add(file: File): string {
    const [replaced] = [...this.#tables].find(([, table]) => table.file.name === file.name) ?? [];
    const name = replaced ?? distinctNames([...this.#tables.keys(), tableNameOf(file.name)])[this.#tables.size];
    const list = html('ul');
    // These are the command's flags, which errors and warnings name as their cures.
    const flags = html('input', {
      placeholder: 'Options, as in --skip 2',
      'aria-label': `Options for ${name}`,
      spellcheck: 'false',
    });
    flags.addEventListener('change', () => this.services.onOptions(name));
    const remove = html('button', { type: 'button', 'aria-label': `Remove ${name}` }, 'Remove');
    remove.addEventListener('click', () => this.#remove(name));
    const heading = html(
      'summary',
      {},
      html('strong', {}, name),
      ' ',
      html('small', {}, `${file.name}, ${sizeOf(file)}`),
    );
    const element = html('details', { open: '' }, heading, list, html('div', { class: 'settings' }, flags, remove));
    this.#remove(name);
    this.#tables.set(name, { file, element, list, flags, options: {}, columns: [] });
    this.parent.prepend(element);
    return name;
  }

  /** Reads a table's first rows to list its columns, and gives a query that suits them. */
  async read(name: string): Promise<string> {
    const table = this.#tables.get(name);
    if (!table) return '';
    table.list.replaceChildren();
    const args = parseArguments(wordsOf(table.flags.value), FILE_FLAGS);
    if (args.operands.length > 0)
      throw new Error(`${quoted(args.operands[0])} is not an option, such as --delimiter ";".`);
    table.options = fileOptionsOf(args);
    const { columns, rows } = await this.services.ask({
      sql: sampleQuery(name),
      files: this.files,
      mostRows: Infinity,
    });
    const values = exampleValues(columns, rows);
    table.columns = columns;
    table.list.replaceChildren(...columns.map((column, i) => this.#entry(column, values[i])));
    return suggestedQuery(name, columns, rows).join('\n');
  }

  #remove(name: string): void {
    this.#tables.get(name)?.element.remove();
    this.#tables.delete(name);
  }

  #entry({ name, type }: ShownColumn, values: readonly string[]): HTMLElement {
    const button = html(
      'button',
      { type: 'button', title: 'Put this name in the query' },
      html('code', {}, name),
      html('small', { class: 'type' }, type),
      html('small', { class: 'values' }, values.join(' · ')),
    );
    button.addEventListener('click', () => this.services.onColumn(quoteName(name)));
    return html('li', {}, button);
  }
}

function sizeOf({ size }: File): string {
  return size < 1e6 ? `${Math.ceil(size / 1e3)} KB` : `${(size / 1e6).toFixed(1)} MB`;
}
