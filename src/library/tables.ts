import { BykeyError, placed, quoted, SqlError } from '../data/errors';
import type { Task } from '../data/flow';
import { didYouMean, foldName } from '../data/names';
import { isObject, isRecord } from '../data/option-rules';
import type { FileName, TableName } from '../parser/syntax';
import { ArrowTable, isArrowTable } from '../sources/arrow/arrow-table';
import { ColumnsTable, columnsIn } from '../sources/columns/columns-table';
import { FileSource } from '../sources/files/file';
import type { FileOpener } from '../sources/files/open-lazily';
import type { Opening } from '../sources/files/origins';
import { ArrayTable } from '../sources/rows/array-table';
import { IteratorTable, type RowSpill } from '../sources/rows/iterator-table';
import type { Row } from '../sources/rows/property-reader';
import type { DeclaredTypes } from '../sources/rows/row-columns';
import { RowFeed, type RowIterable } from '../sources/rows/row-feed';
import type { Table as OpenTable } from '../sources/table';
import { contentsOf, type LoadedTable } from './loaded-table';
import { namedFile } from './named-files';
import type { Session } from './session';

/**
 * An object whose type is an interface. TypeScript lets no interface stand for a `Record`, so beside one this admits
 * them, while it still checks each member of an object literal, and keeps out collections and promises.
 */
export type Interfaced = object & {
  toString(): string;
  readonly [Symbol.iterator]?: never;
  readonly [Symbol.asyncIterator]?: never;
  readonly [Symbol.toStringTag]?: never;
};

/** Any iterable of objects but a `Map`, whose items are pairs. */
type RowObjects = Iterable<object> & ({ readonly get?: never } | { readonly has?: never });

type ColumnArrays = Readonly<Record<string, ArrayLike<unknown> & object>> | Interfaced;

/** A table of apache-arrow or flechette. */
interface ArrowLike {
  readonly schema: object;
  readonly numRows: number;
}

/** A table that `querySync` can read: objects in an iterable, an object of columns, Arrow, or what `load` returned. */
export type SyncTable = RowObjects | ColumnArrays | ArrowLike | LoadedTable;

/** Any of those, objects in a stream, or a `file(…)`. */
export type Table = SyncTable | AsyncIterable<object> | FileSource;

export type Tables<T = Table> = Readonly<Record<string, T>> | Interfaced;

/** How what `file()` returned is opened. */
export const fileOpeners = new WeakMap<FileSource, FileOpener>();

export type Mention = TableName | FileName;

/** A table name in a query, and the value that it refers to. */
export interface Resolved {
  /** The same for every mention of the same table. */
  readonly key: string;
  /** Absent for a name that only an engine's catalog can know. */
  readonly value: unknown;
  readonly mention: Mention;
}

export function resolve(mentions: readonly Mention[], tables: Tables, session: Session): Resolved[] {
  if (!isRecord(tables) || tables instanceof FileSource || contentsOf(tables)) {
    throw new BykeyError('input', 'The second argument must be an object of tables by name, such as { t: rows }.');
  }
  for (const name of Object.keys(session.options.types ?? {})) {
    if (Object.hasOwn(tables, name) || Object.keys(tables).some((table) => foldName(table) === foldName(name)))
      continue;
    session.warn(
      `The option types names ${quoted(name)}, which is not a table.${didYouMean(name, Object.keys(tables))}`,
    );
  }
  const values = new Map<string, unknown>();
  return mentions.map((mention) => {
    if (mention.kind === 'file') return { ...namedFile(mention, session), mention };
    const name = nameIn(tables, mention, session);
    if (name === undefined) return { key: mention.parts.map(({ text }) => text).join('.'), value: undefined, mention };
    const value: unknown = values.has(name) ? values.get(name) : (Reflect.get(tables, name) ?? null);
    values.set(name, value);
    // An iterator or a stream that is passed under two names can still be read only once.
    const key = Array.isArray(value) ? name : ([...values].find(([, other]) => other === value)?.[0] ?? name);
    return { key, value, mention };
  });
}

function nameIn(tables: Tables, { parts, at }: TableName, { options }: Session): string | undefined {
  const name = parts.map(({ text }) => text).join('.');
  if (Object.hasOwn(tables, name)) return name;
  const names = Object.keys(tables);
  const [match, other] = names.filter((candidate) => foldName(candidate) === foldName(name));
  if (other !== undefined) {
    throw new SqlError('name', `This could be ${quoted(match)} or ${quoted(other)}. Write it in the exact case.`, at);
  }
  if (match !== undefined || options.engine) return match;
  const asFile = /\.(csv|tsv|txt|jsonl?|ndjson|parquet|arrow|xlsx|gz|zst|zip)$/i.test(name)
    ? ` To read a file, put its path in single quotes.`
    : '';
  const all =
    names.length > 0 ? ` The tables are ${names.slice(0, 10).map(quoted).join(', ')}.` : ' No tables were given.';
  throw new SqlError('name', `There is no table ${quoted(name)}.${asFile || didYouMean(name, names) || all}`, at);
}

export function* openTable(
  { key, value, mention }: Resolved,
  session: Session,
  opening: Omit<Opening, 'within'> = {},
): Task<OpenTable> {
  const declared = { types: declaredTypes(key, session), zone: session.zone };
  if (Array.isArray(value) || value instanceof Set)
    return new ArrayTable(key, Array.isArray(value) ? value : [...value], declared);
  const loaded = typeof value === 'object' && value !== null ? contentsOf(value) : undefined;
  if (declared.types && (loaded || value instanceof FileSource)) {
    const hint = loaded ? 'Pass it to load' : 'Use file(path, { types })';
    throw new BykeyError('input', `The option types is for JavaScript rows, which ${quoted(key)} is not. ${hint}.`);
  }
  if (loaded) return loaded;
  if (value instanceof FileSource) {
    session.mayWait('a file');
    const { files } = session.options;
    const openFile = fileOpeners.get(value) ?? session.host.openFile;
    try {
      if (!openFile)
        throw new BykeyError('unsupported', 'SQL cannot name a file here. Pass it as a table, { t: file(blob) }.');
      const within = mention.kind === 'file' && typeof files === 'string' ? files : undefined;
      return yield* openFile(value, session, { ...opening, within });
    } catch (error) {
      throw mention.kind === 'file' ? placed(error, mention.at) : error;
    }
  }
  if (isObject(value) && isArrowTable(value)) {
    if (!declared.types) return new ArrowTable(key, value, session.zone);
    throw new BykeyError('input', `The option types is not for Arrow tables, such as ${quoted(key)}. Use CAST.`);
  }
  const columns = isObject(value) && columnsIn(key, value);
  if (columns) return new ColumnsTable(key, columns, declared);
  if (!isRowIterable(value)) {
    const hint =
      value instanceof Promise
        ? 'Await it first'
        : 'Pass an array or an iterable of objects, an object of arrays, an Arrow table, file(path), or what load returns';
    throw new BykeyError('input', `${quoted(key)} is not a table. ${hint}.`);
  }
  if (!(Symbol.iterator in value)) session.mayWait('an async iterable');
  const feed = new RowFeed(key, value);
  session.defer(() => feed.close());
  return new IteratorTable(key, feed, yield* feed.pull(), declared, rowSpillOf(session));
}

function declaredTypes(table: string, { options: { types = {} } }: Session): DeclaredTypes['types'] {
  if (Object.hasOwn(types, table)) return types[table];
  return Object.entries(types).find(([name]) => foldName(name) === foldName(table))?.[1];
}

function isRowIterable(value: unknown): value is RowIterable {
  if (typeof value !== 'object' || value === null || value instanceof Map) return false;
  return Symbol.iterator in value || Symbol.asyncIterator in value;
}

/** Objects of a class stay in memory, since they would come back from disk without their getters. */
function rowSpillOf({ spill }: Session): RowSpill {
  return (rows) => {
    if (!spill || Object.getPrototypeOf(rows[0]) !== Object.prototype) return () => rows;
    const place = spill.write(rows);
    return () => spill.read(place) as Row[];
  };
}
