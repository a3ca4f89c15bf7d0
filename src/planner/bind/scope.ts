import { quoted, SqlError } from '../../data/errors';
import { didYouMean, foldName } from '../../data/names';
import type { Name, Star } from '../../parser/syntax';
import { bestMatches, NameIndex } from './name-index';
import type { NamedColumn, Source } from './source';

/** The columns that FROM offers to the rest of a SELECT. */
export class Scope {
  constructor(
    readonly sources: readonly Source[],
    /** What `*` means, in order. */
    readonly columns: readonly NamedColumn[],
    /** The columns that USING made. */
    private readonly merged?: NameIndex<NamedColumn>,
    /** The columns that those replace, which now need their table's name. */
    private readonly hidden?: ReadonlySet<NamedColumn>,
  ) {}

  join(right: Scope, merged: readonly NamedColumn[], replaced: readonly NamedColumn[]): Scope {
    const hidden = new Set([...(this.hidden ?? []), ...(right.hidden ?? []), ...replaced]);
    const stays = (column: NamedColumn): boolean => !hidden.has(column);
    const columns = [...merged, ...this.columns, ...right.columns].filter(stays);
    const allMerged = new NameIndex(columns.filter(({ source }) => !source));
    return new Scope([...this.sources, ...right.sources], columns, allMerged, hidden);
  }

  get hasEveryColumn(): boolean {
    return this.sources.some(hasEveryColumn);
  }

  /** The column that a name without a table means, if any. */
  find(name: Name): NamedColumn | undefined {
    const candidates = [...(this.merged?.find(name.text) ?? [])];
    for (const source of this.sources) {
      for (const column of source.find(name.text)) if (!this.hidden?.has(column)) candidates.push(column);
    }
    return only(candidates, name);
  }

  findIn(table: Name, name: Name): NamedColumn | undefined {
    const candidates = this.named(table).flatMap((source) => source.find(name.text));
    return only(candidates, name);
  }

  /** The sources that go by a name. */
  named({ text }: Name): readonly Source[] {
    const folded = foldName(text);
    const candidates = this.sources.filter(({ name }) => foldName(name) === folded);
    return bestMatches(candidates, text);
  }

  /** The last resort for a name: a table without rows has every column. */
  assume(name: Name, table?: Name): NamedColumn | undefined {
    return (table ? this.named(table) : this.sources).find(hasEveryColumn)?.assume(name);
  }

  expand({ table, exclude }: Star): { columns: readonly NamedColumn[]; hasEveryColumn: boolean } {
    const sources = table ? this.named(table) : this.sources;
    if (table && sources.length === 0) throw this.unknownTable(table);
    if (table && sources.length > 1) {
      throw new SqlError('name', `Two tables in FROM are called ${quoted(table.text)}. Give one an alias.`, table.at);
    }
    for (const source of sources) source.watchAll();
    const all = table ? sources[0].columns : this.columns;
    const every = sources.some(hasEveryColumn);
    const index = new NameIndex(exclude.length > 0 ? all : []);
    const excluded = new Set(exclude.flatMap((name) => index.find(name.text)));
    const missing = exclude.find((name) => index.find(name.text).length === 0);
    if (missing && !every) throw unknownColumn(missing, all);
    return { columns: all.filter((column) => !excluded.has(column)), hasEveryColumn: every };
  }

  unknownTable({ text, at }: Name): SqlError {
    const names = [...this.sources, ...this.columns].map(({ name }) => name).filter(Boolean);
    return new SqlError('name', `There is no table or column ${quoted(text)} in FROM.${didYouMean(text, names)}`, at);
  }
}

const LISTED_COLUMNS = 12;

export function unknownColumn({ text, at }: Name, candidates: readonly { readonly name: string }[]): SqlError {
  const names = [...new Set(candidates.map(({ name }) => name))];
  const listed = names.slice(0, LISTED_COLUMNS).map(quoted).join(', ');
  const list = listed && ` The columns are ${listed}${names.length > LISTED_COLUMNS ? ' and more' : ''}.`;
  // Double quotes around text are a habit from other languages.
  const quotes = at.end - at.start > text.length ? ' Text goes in single quotes.' : '';
  return new SqlError('name', `There is no column ${quoted(text)}.${didYouMean(text, names) || list + quotes}`, at);
}

function hasEveryColumn(source: Source): boolean {
  return source.traits.hasEveryColumn === true;
}

function only(candidates: readonly NamedColumn[], { text, at }: Name): NamedColumn | undefined {
  if (candidates.length < 2) return candidates[0];
  const matches = bestMatches(
    candidates.filter(({ assumed }) => !assumed),
    text,
  );
  if (matches.length < 2) return matches[0] ?? candidates[0];
  const [first, second] = matches;
  const apart = first.source !== second.source;
  const shown = ({ name, source }: NamedColumn): string =>
    quoted(apart && source?.name ? `${source.name}.${name}` : name);
  const hint = apart ? "Put its table's name or alias before it." : 'Write it in the case that you mean.';
  throw new SqlError(
    'name',
    `${quoted(text)} is ambiguous: it could be ${shown(first)} or ${shown(second)}. ${hint}`,
    at,
  );
}
