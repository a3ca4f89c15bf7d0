import { BykeyError, quoted } from '../../data/errors';
import type { Task } from '../../data/flow';
import { foldName } from '../../data/names';
import type { Catalog } from '../../functions/catalog';
import { parse } from '../../parser/parse';
import type { Query } from '../../parser/syntax';
import { tablesNamed } from '../../planner/tables';
import { FileSource } from '../../sources/files/file';
import type { Table as OpenTable, SourceColumn } from '../../sources/table';
import type { Request } from '../backends/backend';
import { LOADING, loadTable } from '../load';
import type { LoadedTable } from '../loaded-table';
import { contentsOf } from '../loaded-table';
import { givingCopies } from '../own-values';
import type { Session } from '../session';
import type { Resolved, Table, Tables } from '../tables';
import { openTable, resolve } from '../tables';
import { cannotKeep } from './grouping';
import type { Known } from './growing-table';
import type { Header } from './state-file';
import { toTagged } from './tagged-json';
/** A view's query, and the tables that it was given. */
export class Definition {
  private constructor(
    readonly sql: string,
    private readonly query: Query,
    private readonly resolved: readonly Resolved[],
    /** The key of the table that grows. */
    readonly growing: string,
    private readonly given: ReadonlyMap<string, OpenTable>,
    private readonly catalog: Catalog,
    /** What a saved state must match. */
    readonly identity: Header['query'],
  ) {}

  /** `chosen` is the key of the growing table, where that is not just the one which is not given. */
  static *of(sql: string, tables: Tables, session: Session, chosen?: string): Task<Definition> {
    if (typeof sql !== 'string') throw new BykeyError('input', 'The first argument must be the text of a query.');
    if (session.options.engine)
      throw new BykeyError('unsupported', 'A view is kept in this process, so it takes no engine.');
    const syntax = parse(sql);
    if (syntax.kind !== 'query') throw cannotKeep('it is no SELECT. For its plan, call explain() on the view');
    const mentions = tablesNamed(syntax.query);
    const isGiven = (name: string): boolean => Object.keys(tables).some((other) => foldName(other) === foldName(name));
    const names = mentions.flatMap((mention) =>
      mention.kind === 'table' ? mention.parts.map(({ text }) => text).join('.') : [],
    );
    const absent = [...new Map(names.filter((name) => !isGiven(name)).map((name) => [foldName(name), name])).values()];
    if (!chosen && absent.length !== 1) {
      const fault =
        absent.length === 0 ? 'every table is given' : `${absent.map(quoted).join(' and ')} are both missing`;
      throw new BykeyError('input', `Leave out just the one table that grows: ${fault}.`);
    }
    const growing = chosen ?? absent[0];
    yield* session.loadFunctions();
    const placeholder = Object.create(Object.getPrototypeOf(tables), {
      ...Object.getOwnPropertyDescriptors(tables),
      [growing]: { value: [], enumerable: true },
    });
    const resolved = resolve(mentions, growing.startsWith("'") ? tables : placeholder, session);
    const given = new Map<string, OpenTable>();
    for (const { key, value } of resolved) {
      // They are read once, so that every addition meets the same rows.
      if (key !== growing && !given.has(key)) given.set(key, yield* loaded(key, value, session));
    }
    const { params = null } = session.options;
    const identity = { sql: oneSpaced(sql), params: toTagged(params), timeZone: session.zone ?? 'UTC' };
    return new Definition(sql, syntax.query, resolved, growing, given, session.catalog, identity);
  }

  /** The tables for one call, with `addition` as the one that grows. */
  *open(addition: unknown, known: Known, session: Session): Task<{ request: Request; tables: Map<string, OpenTable> }> {
    const { sql, query, resolved, growing } = this;
    session.catalog = this.catalog;
    const mention = resolved.find(({ key }) => key === growing) as Resolved;
    const open = (value: unknown): Task<OpenTable> => openTable({ ...mention, value }, session);
    let table = yield* open(addition);
    // A file may hold only digits in a column of codes. It is then read as it is spelled, as it would be in a glob.
    const isText = ({ name }: SourceColumn): boolean =>
      known.columns.some((one) => one.type.kind === 'text' && foldName(one.name) === foldName(name));
    const codes = table.schema.columns.filter((column) => column.type.kind !== 'text' && isText(column));
    if (codes.length > 0 && addition instanceof FileSource && !table.once) {
      const types = {
        ...Object.fromEntries(codes.map(({ name }) => [name, 'text' as const])),
        ...addition.options.types,
      };
      table = yield* open(new FileSource(addition.source, { ...addition.options, types }));
    }
    if (session.threads > 1 && table.worthThreads) session.host.pool?.warm(session.threads - 1);
    return {
      request: { sql, query, resolved, session, pivots: new Map() },
      tables: new Map(this.given).set(growing, table),
    };
  }
}

function* loaded(key: string, value: unknown, session: Session): Task<OpenTable> {
  const own = Object.entries(session.options.types ?? {}).find(([name]) => foldName(name) === foldName(key))?.[1];
  const loading = Object.create(session, {
    options: { value: { ...session.options, types: own && { [LOADING]: own } } },
  });
  const handle = contentsOf(Object(value)) ? (value as LoadedTable) : yield* loadTable(value as Table, loading);
  const table = contentsOf(handle) as OpenTable;
  return session.options.functions || session.plugins.length > 0 ? givingCopies(table) : table;
}

/** A query is the same however it is indented. */
function oneSpaced(sql: string): string {
  return sql
    .replace(/('[^']*'|"[^"]*"|`[^`]*`)|(?:\s|--.*|\/\*.*?\*\/)+/g, (_, quotedText) => quotedText ?? ' ')
    .replace(/^ |[ ;]+$/g, '');
}
