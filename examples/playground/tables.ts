import { exampleValues, sampleQuery, suggestedQuery, tableNameOf } from '../../src/cli/first-look';
import type { ShownColumn } from '../../src/cli/formats/roles';
import { distinctNames } from '../../src/data/names';
import type { Names } from '../../src/parser/complete';
import { quoteName } from '../../src/parser/suggest';
import { html } from './dom';
import type { Answer, Request } from './messages';

interface Table {
  readonly file: File;
  readonly columns: readonly ShownColumn[];
  readonly element: HTMLElement;
}

/** The files at hand, and the list that shows their columns. */
export class Tables {
  readonly #tables = new Map<string, Table>();

  constructor(
    private readonly list: HTMLElement,
    private readonly onColumn: (sql: string) => void,
  ) {}

  get files(): ReadonlyMap<string, File> {
    return new Map([...this.#tables].map(([name, { file }]) => [name, file]));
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

  /** Makes a file a table, in place of any file of the same name, and gives a query that suits it. */
  async add(file: File, ask: (request: Request) => Promise<Answer>): Promise<string> {
    const [replaced] = [...this.#tables].find(([, table]) => table.file.name === file.name) ?? [];
    const name = replaced ?? distinctNames([...this.#tables.keys(), tableNameOf(file.name)])[this.#tables.size];
    const { columns, rows } = await ask({ sql: sampleQuery(name), files: new Map([[name, file]]), mostRows: Infinity });
    const values = exampleValues(columns, rows);
    const remove = html('button', { type: 'button', class: 'remove', 'aria-label': `Remove ${name}` }, 'Remove');
    remove.addEventListener('click', () => this.#remove(name));
    const element = html(
      'details',
      { open: '' },
      html('summary', {}, html('strong', {}, name), ' ', html('small', {}, `${file.name}, ${sizeOf(file)}`)),
      html('ul', {}, ...columns.map((column, i) => this.#entry(column, values[i]))),
      remove,
    );
    this.#remove(name);
    this.#tables.set(name, { file, columns, element });
    this.list.prepend(element);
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
    button.addEventListener('click', () => this.onColumn(quoteName(name)));
    return html('li', {}, button);
  }
}

function sizeOf({ size }: File): string {
  return size < 1e6 ? `${Math.ceil(size / 1e3)} KB` : `${(size / 1e6).toFixed(1)} MB`;
}
