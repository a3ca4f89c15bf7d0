import { counted, quoted, SqlError } from '../../data/errors';
import { foldName } from '../../data/names';
import { NULL_TYPE } from '../../data/types/type';
import type { Alias, Name } from '../../parser/syntax';
import type { Schema, Watch } from '../../sources/table';
import { columnRef, NULL } from '../build';
import type { Expr, Field, Plan } from '../plan';
import type { Binder } from './binder';
import { NameIndex } from './name-index';

/** A column that names can mean. */
export interface NamedColumn {
  readonly name: string;
  /** Absent for a column that USING made of two. */
  readonly source?: Source;
  /** Whether it exists only because a table without rows has every column. */
  readonly assumed?: boolean;
  /** A new node each time, so that each mention can have its own place in the text. */
  read(): Expr;
}

/** A mention that shows its table in a plan, for where there are several. */
export function readQualified({ name, source, read }: NamedColumn): Expr {
  const expr = read();
  return source?.name && expr.kind === 'column' ? { ...expr, name: `${source.name}.${name}` } : expr;
}

interface Traits extends Pick<Schema, 'open' | 'hasEveryColumn'> {
  /** Whether it was named in several parts, as its columns then may be. */
  readonly qualified?: boolean;
}

/** One table or subquery in FROM. Its plan is made last, when all the names that it must supply are known. */
export class Source {
  readonly columns: readonly NamedColumn[];
  private index: NameIndex<NamedColumn> | undefined;
  private readonly assumedFields: Field[] = [];
  private watched: Set<string> | 'all' = new Set();

  constructor(
    private readonly binder: Binder,
    readonly name: string,
    columns: readonly { readonly name: string; field(): Field }[],
    readonly traits: Traits,
    private readonly makePlan: (watch: Watch) => Plan,
  ) {
    this.columns = columns.map(({ name, field }) => ({
      name,
      source: this,
      read: () => ({ ...columnRef(field()), name }),
    }));
  }

  /** The columns that `name` matches. Without an exact match, a column that turns up later could take the name. */
  find(name: string): readonly NamedColumn[] {
    const found = this.names().find(name);
    if (this.traits.open && found[0]?.name !== name && this.watched !== 'all') this.watched.add(foldName(name));
    return found;
  }

  /** Lets a column go by one more name, which `*` does not show. */
  addSynonym(name: string, column: NamedColumn): void {
    if (this.names().find(name).length === 0) this.names().add({ ...column, name });
  }

  watchAll(): void {
    if (this.traits.open) this.watched = 'all';
  }

  /** Adds a column of NULLs to a table that has every column. */
  assume({ text }: Name): NamedColumn {
    const field = this.binder.newField(text, NULL_TYPE);
    const column = { name: text, source: this, assumed: true, read: () => columnRef(field) };
    this.assumedFields.push(field);
    this.names().add(column);
    return column;
  }

  plan(): Plan {
    const input = this.makePlan(this.watched === 'all' ? 'all' : [...this.watched]);
    if (this.assumedFields.length === 0) return input;
    const fields = this.assumedFields;
    const nulls: Plan = { kind: 'values', rows: [fields.map(() => NULL)], fields };
    const both = [...input.fields, ...fields];
    return { kind: 'join', type: 'inner', left: input, right: nulls, keys: [], broadcast: 'right', fields: both };
  }

  private names(): NameIndex<NamedColumn> {
    this.index ??= new NameIndex(this.columns);
    return this.index;
  }
}

/** The names of a table's columns, of which an alias may rename the first. */
export function renamed(names: readonly string[], alias: Alias | undefined): readonly string[] {
  if (!alias?.columns.length) return names;
  const extra = alias.columns[names.length];
  if (!extra) return names.map((name, i) => alias.columns[i]?.text ?? name);
  const message = `${quoted(alias.name.text)} has ${counted(names.length, 'column')}, but ${alias.columns.length} names are given.`;
  throw new SqlError('name', message, extra.at);
}
