import { BykeyError, quoted } from '../../data/errors';
import { didYouMean, distinctNames } from '../../data/names';
import type { ColumnType, Type } from '../../data/types/type';
import type { FileOptions, ReadOptions } from '../../sources/files/file';
import { typeOfField } from '../../sources/parquet/fields';
import { SparkError } from '../connect/failures';
import { type Relation, relations, type Settings, type SparkField } from '../connect/protocol';
import { identifier } from '../lower/sql';
import { type Cluster, ClusterTable } from './cluster';
import { type ClusterColumn, NativeColumn } from './native-column';
import type { ClusterPath } from './paths';
import { nameOf, partitioning, pathsOf } from './paths';
import { TextColumn } from './text-column';

type Format = 'csv' | 'jsonl' | 'parquet';

const SAMPLE_ROWS = 2000;
const EXTENSIONS = new Map<string, Format>([
  ...(['csv', 'tsv', 'txt'] as const).map((extension) => [extension, 'csv'] as const),
  ...(['jsonl', 'ndjson'] as const).map((extension) => [extension, 'jsonl'] as const),
  ['parquet', 'parquet'],
]);

/** The options that Spark can honour for any value, beyond `format`, `types` and `filename`. */
const OPTIONS: Readonly<Record<Format, readonly string[]>> = {
  csv: ['delimiter', 'header', 'columns', 'nulls', 'trim'],
  jsonl: [],
  parquet: [],
};
const DEFAULTS: Readonly<Record<string, RegExp>> = {
  encoding: /^utf-?8$/i,
  decimal: /^\.$/,
  skip: /^0$/,
  quote: /^true$/,
  onBadRow: /^error$/,
};

/** The types that text may turn out to be. */
const CANDIDATES: Readonly<Record<Format, readonly ColumnType[]>> = {
  csv: ['boolean', 'number', 'bigint', 'date', 'timestamp'],
  jsonl: ['date', 'timestamp'],
  parquet: [],
};

export async function openFiles(
  source: unknown,
  options: FileOptions,
  cluster: Cluster,
  zone?: string,
): Promise<ClusterTable> {
  const sources = [source].flat() as (string | URL)[];
  const label = sources.length === 1 ? nameOf(sources[0]) : `${sources.length} files`;
  const found: ClusterPath[] = [];
  for (const one of sources) for (const path of await pathsOf(one, cluster)) found.push(path);
  const paths = found.map(({ pattern }) => pattern);
  const format = formatOf(paths, options);
  checkOptions(format, options);
  const base = partitioning(sources, found);
  const { relation, fields, unreadable } =
    format === 'parquet'
      ? await parquetFiles(found, base, cluster)
      : await described(
          format === 'csv' ? await csvFiles(paths, base, options, cluster) : jsonFiles(paths, base),
          cluster,
        );
  const names = namesOf(fields, options);
  const columns = new Map(
    fields.map((field, i) => [
      names[i],
      unreadable?.get(field.name) ?? columnOf(names[i], field, format, { ...options, zone }),
    ]),
  );
  await sample(
    [...columns.values()].filter((column) => column instanceof TextColumn),
    relation,
    cluster,
  );
  if (options.filename) {
    if (columns.has('filename'))
      throw new BykeyError('input', 'The file has a column "filename". Drop the filename option.');
    columns.set('filename', new NativeColumn('input_file_name()', { kind: 'string' }));
  }
  return new ClusterTable(label, relation, columns);
}

function formatOf(paths: readonly string[], { format }: FileOptions): Format {
  const extensions = paths.map((path) => /\.(\w+)(\.gz)?\/?$/i.exec(path)?.[1].toLowerCase() ?? '');
  const formats = new Set(extensions.map((extension) => format ?? EXTENSIONS.get(extension)));
  const [found] = formats;
  if (formats.size === 1 && (found === 'csv' || found === 'jsonl' || found === 'parquet')) return found;
  const hint = 'Set the format option to "csv", "jsonl" or "parquet", or load() the file first.';
  throw new BykeyError(
    'unsupported',
    `Spark reads CSV, JSON Lines and Parquet, and ${quoted(paths[0])} is not plainly one of them. ${hint}`,
  );
}

function checkOptions(format: Format, { format: _, types, filename, ...options }: FileOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || OPTIONS[format].includes(name) || DEFAULTS[name]?.test(String(value))) continue;
    throw new BykeyError(
      'unsupported',
      `Spark cannot honour the file option ${name} here. Leave it out, or load() the file first.`,
    );
  }
}

interface Described {
  readonly relation: Relation;
  readonly fields: readonly SparkField[];
  /** Those of the fields that the relation leaves out. */
  readonly unreadable?: ReadonlyMap<string, ClusterColumn>;
}

async function described(relation: Relation, cluster: Cluster): Promise<Described> {
  return { relation, fields: await cluster.schema(relation) };
}

function jsonFiles(paths: readonly string[], base: Settings): Relation {
  return relations.files('json', paths, { ...base, mode: 'FAILFAST', allowSingleQuotes: 'false' });
}

async function parquetFiles(found: readonly ClusterPath[], base: Settings, cluster: Cluster): Promise<Described> {
  const paths = found.map(({ pattern }) => pattern);
  try {
    return await described(relations.files('parquet', paths, { ...base, mergeSchema: 'true' }), cluster);
  } catch (error) {
    if (!(error instanceof SparkError && error.find(/PARQUET_TYPE_(ILLEGAL|NOT_SUPPORTED|NOT_RECOGNIZED)/)))
      throw error;
  }
  const { parquetColumns } = await import('./parquet-schema');
  const columns = [...(await parquetColumns(found, cluster))];
  const schema = columns.flatMap(([name, { sparkType }]) => (sparkType ? `${identifier(name)} ${sparkType}` : []));
  // With no column to read there are still rows to count, and Spark gives NULLs for a column that a file lacks.
  const relation = relations.files('parquet', paths, base, schema.join(', ') || '`no such column` int');
  const read = new Map((await cluster.schema(relation)).map((field) => [field.name, field]));
  const names = new Set([...columns.map(([name]) => name), ...(schema.length > 0 ? read.keys() : [])]);
  return {
    relation,
    fields: Array.from(names, (name) => read.get(name) ?? { name, type: { kind: 'other' } }),
    unreadable: new Map(
      columns.flatMap(([name, { field, sparkType }]) =>
        sparkType ? [] : [[name, unreadableColumn(name, typeOfField(field))]],
      ),
    ),
  };
}

function unreadableColumn(name: string, type: Type): ClusterColumn {
  return {
    type,
    get value(): string {
      const fault = `Spark cannot read the Parquet type of the column ${quoted(name)}`;
      const hint = 'Leave the column out, write it as text or in microseconds, or load() the file first.';
      throw new BykeyError('unsupported', `${fault}, such as TIMESTAMP(NANOS), TIME or UUID. ${hint}`);
    },
  };
}

async function csvFiles(
  paths: readonly string[],
  base: Settings,
  options: FileOptions,
  cluster: Cluster,
): Promise<Relation> {
  const start = await cluster.rows(`SELECT value FROM t LIMIT ${SAMPLE_ROWS}`, relations.files('text', paths, {}));
  const lines = start.map(([line]) => (line ?? '').replace(/(^|[,;\t|])\s*"(?:[^"]|"")*"(?!")/g, '$1'));
  const count = (delimiter: string): number => (lines[0] ?? '').split(delimiter).length;
  const trim = String(options.trim ?? true);
  const settings: Settings = {
    sep: (options.delimiter ?? [...',;\t|'].reduce((best, next) => (count(next) > count(best) ? next : best))).replace(
      '\\',
      '\\\\',
    ),
    header: String(options.header ?? !options.columns),
    escape: '"',
    // With a word for NULL that no cell holds, a bare empty cell is NULL and "" is empty text.
    nullValue: '\uffff',
    ignoreLeadingWhiteSpace: trim,
    ignoreTrailingWhiteSpace: trim,
    // A file whose cells hold line ends cannot be split between tasks.
    multiLine: String(lines.some((line) => /(^|[,;\t|])\s*"/.test(line))),
    mode: 'FAILFAST',
    enforceSchema: 'false',
  };
  return relations.files('csv', paths, { ...base, ...settings });
}

function namesOf(fields: readonly SparkField[], { columns, header, types = {} }: FileOptions): string[] {
  if (columns && columns.length !== fields.length) {
    throw new BykeyError(
      'input',
      `The columns option has ${columns.length} names, and the file ${fields.length} columns.`,
    );
  }
  const names = distinctNames(columns ?? fields.map(({ name }, i) => (header === false ? `column${i}` : name)));
  const unknown = Object.keys(types).find((name) => !names.includes(name));
  if (unknown === undefined) return names;
  throw new BykeyError(
    'name',
    `The types option names ${quoted(unknown)}, which is not a column.${didYouMean(unknown, names)}`,
  );
}

function columnOf(
  name: string,
  field: SparkField,
  format: Format,
  { types = {}, nulls, zone }: ReadOptions,
): ClusterColumn {
  const sql = identifier(field.name);
  const native = new NativeColumn(sql, field.type);
  const declared = Object.hasOwn(types, name) ? types[name] : undefined;
  const missing = format === 'csv' ? nulls : [];
  if (!declared) {
    const guessed = field.type.kind === 'string' && CANDIDATES[format].length > 0;
    return guessed
      ? new TextColumn(name, sql, { candidates: CANDIDATES[format], declared: false, nulls: missing, zone })
      : native;
  }
  if (declared === 'json' && native.type.kind === 'json') return native;
  if (declared === 'time' || declared === 'interval') {
    throw new BykeyError(
      'unsupported',
      `On Spark, the types option cannot give ${quoted(name)} the type ${declared}. Use CAST.`,
    );
  }
  if (declared === 'json' || native.type.kind === 'json') {
    throw new BykeyError(
      'unsupported',
      `On Spark, the types option cannot turn ${quoted(name)} into json or out of it. Use CAST.`,
    );
  }
  return new TextColumn(name, `string(${sql})`, {
    candidates: declared === 'text' ? [] : [declared],
    declared: true,
    nulls: missing,
    zone,
  });
}

/** Types columns by their first rows. One that is still blank is searched to its end, since no stop would see it. */
async function sample(columns: readonly TextColumn[], relation: Relation, cluster: Cluster): Promise<void> {
  const observe = async (some: readonly TextColumn[], query: (list: string[]) => string): Promise<number> => {
    if (some.length === 0) return 0;
    const rows = await cluster.rows(query(some.map(({ present }) => present)), relation);
    for (const row of rows) for (const [i, cell] of row.entries()) if (cell !== null) some[i].observe(cell);
    return rows.length;
  };
  const blank = (): TextColumn[] => columns.filter(({ type }) => type.kind === 'null');
  if ((await observe(blank(), (list) => `SELECT ${list.join(', ')} FROM t LIMIT ${SAMPLE_ROWS}`)) < SAMPLE_ROWS) return;
  await observe(blank(), (list) => `SELECT ${list.map((cell) => `max(${cell})`).join(', ')} FROM t`);
}
