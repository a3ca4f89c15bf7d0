import { withCaret, withoutCaret } from '../../data/caret';
import { BykeyError, messageOf, quoted, SqlError } from '../../data/errors';
import { foldName } from '../../data/names';
import type { Hooks } from '../../library/session';
import { parse } from '../../parser/parse';
import type { CommonTable, Query, TableName } from '../../parser/syntax';
import { tablesNamed } from '../../planner/tables';

/** Puts the views that one statement uses around it, as WITH queries. So a view is read again each time it is used. */
export class ViewExpansion {
  /** The views in use, each after those that it needs, with where its text starts in the expanded statement. */
  #used: (CommonTable & { readonly sql: string; readonly start: number })[] = [];
  #text = '';

  /** `views` has each view's SQL by its name. */
  constructor(private readonly views: ReadonlyMap<string, string>) {}

  readonly expand: NonNullable<Hooks['expand']> = (sql, query) => {
    [this.#used, this.#text] = [[], sql];
    if (this.views.size > 0) this.#addViewsOf(query, []);
    if (this.#used.length === 0) return { sql, query };
    const common = this.#used.map(({ name, columns, query }) => ({ name, columns, query }));
    return { sql: this.#text, query: { kind: 'query', with: common, body: query, orderBy: [], at: query.at } };
  };

  /** An error whose place is inside a view is shown in that view's own text. */
  relocated(error: unknown): unknown {
    const original = withoutCaret(error);
    const view = original && this.#used.findLast(({ start }) => start <= original.at.start);
    if (!view) return error;
    const at = { start: original.at.start - view.start, end: original.at.end - view.start };
    const message = `In the view ${quoted(view.name.text)}: ${original.message}`;
    return new BykeyError(original.code, messageOf(withCaret(new SqlError(original.code, message, at), view.sql)));
  }

  #addViewsOf(query: Query, within: readonly string[]): void {
    for (const mention of tablesNamed(query)) {
      const [name, sql] = (mention.kind === 'table' && this.#viewAt(mention)) || [];
      if (name === undefined || sql === undefined) continue;
      if (within.includes(name)) {
        throw new BykeyError('name', `The view ${quoted(name)} would use itself. Give the new one another name.`);
      }
      if (this.#used.some((view) => view.name.text === name)) continue;
      this.#addViewsOf(queryIn(sql), [...within, name]);
      const start = this.#text.length + 1;
      this.#text += `\n${sql}`;
      this.#used.push({
        name: { text: name, at: mention.at },
        columns: [],
        query: queryIn(' '.repeat(start) + sql),
        sql,
        start,
      });
    }
  }

  #viewAt({ parts }: TableName): [name: string, sql: string] | undefined {
    return [...this.views].find(([name]) => parts.length === 1 && foldName(name) === foldName(parts[0].text));
  }
}

/** The query that a view's text holds. */
export function queryIn(sql: string): Query {
  const statement = parse(sql);
  if (statement.kind !== 'query') throw new BykeyError('syntax', 'A view must be a query.');
  return statement.query;
}
