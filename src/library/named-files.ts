import { placed, quoted, SqlError } from '../data/errors';
import { didYouMean, foldName } from '../data/names';
import { typeName } from '../data/types/type';
import { castTarget } from '../functions/scalars/cast';
import type { FileName, Setting } from '../parser/syntax';
import type { FileOptions } from '../sources/files/file';
import { FileSource, isWebAddress } from '../sources/files/file';
import type { Session } from './session';

/** A file that SQL text names. It is the same table wherever it is named with the same options. */
export function namedFile(mention: FileName, { options, mode }: Session): { key: string; value: FileSource } {
  const { paths, at } = mention;
  const places = paths.map((path) => {
    if (isWebAddress(path) && !options.engine) {
      if (mode.network && URL.canParse(path)) return new URL(path);
      const hint = mode.network ? 'Check the address.' : 'Pass it as a table: { t: file(new URL(address)) }.';
      throw new SqlError('unsupported', `SQL may not fetch ${quoted(path)}. ${hint}`, at);
    }
    if (options.files && path !== '') return path;
    const hint = 'Pass it as a table, { t: file(path) }, or set the option files to true or to a folder.';
    throw new SqlError(
      'input',
      path === '' ? 'The path is empty.' : `SQL may not name the file ${quoted(path)}. ${hint}`,
      at,
    );
  });
  const own = optionsOf(mention);
  const key =
    paths.map((path) => `'${path.replaceAll("'", "''")}'`).join() + (mention.reader ? JSON.stringify(own) : '');
  try {
    return { key, value: new FileSource(places.length === 1 ? places[0] : places, { ...mode.fileOptions, ...own }) };
  } catch (error) {
    throw placed(error, at);
  }
}

/** Gives the options of `file()` that a value stands for, or nothing if it cannot be honoured. */
type Translation = (value: Setting) => object | undefined;

const as =
  (option: keyof FileOptions): Translation =>
  (value) => ({ [option]: value });
const flag =
  (options: (on: boolean) => FileOptions | undefined): Translation =>
  (value) =>
    typeof value === 'boolean' || value === 0 || value === 1 ? options(Boolean(value)) : undefined;
const delimiter: Translation = (value) => ({ delimiter: value === '\\t' ? '\t' : value });
const types: Translation = (value) =>
  value instanceof Map
    ? { types: Object.fromEntries(Array.from(value, ([name, type]) => [name, declaredType(String(type))])) }
    : undefined;
/** For what is always so here. */
const always = flag((on) => (on ? {} : undefined));

/** By the options' names in DuckDB, and by our own. Case and underscores are ignored. */
const TRANSLATIONS: Readonly<Record<string, Translation>> = {
  delim: delimiter,
  sep: delimiter,
  delimiter,
  header: flag((header) => ({ header })),
  names: as('columns'),
  column_names: as('columns'),
  columns: (value) => (value instanceof Map ? { columns: [...value.keys()], ...types(value) } : { columns: value }),
  types,
  dtypes: types,
  column_types: types,
  nullstr: (value) => ({ nulls: [value].flat() }),
  nulls: (value) => ({ nulls: [value].flat() }),
  date_format: as('dateFormat'),
  timestamp_format: as('dateFormat'),
  decimal_separator: as('decimal'),
  quote: (value) =>
    value === '"' || value === ''
      ? { quote: value === '"' }
      : typeof value === 'boolean'
        ? { quote: value }
        : undefined,
  hive_partitioning: flag((hive) => ({ hive })),
  ignore_errors: flag((on) => ({ onBadRow: on ? 'skip' : 'error' })),
  null_padding: flag((on) => (on ? { onBadRow: 'pad' } : {})),
  on_bad_row: as('onBadRow'),
  format: (value) =>
    value === 'newline_delimited' ? { format: 'jsonl' } : value === 'auto' || value === 'array' ? {} : undefined,
  union_by_name: always,
  auto_detect: always,
  ...Object.fromEntries(
    (['skip', 'encoding', 'decimal', 'comment', 'escape', 'trim', 'filename', 'hive', 'sheet', 'range'] as const).map(
      (name) => [name, as(name)],
    ),
  ),
};

function optionsOf({ reader, paths, settings = [] }: FileName): FileOptions {
  if (!reader) return {};
  const named = reader.split('_')[1];
  const isLines =
    named === 'ndjson' || (named === 'json' && paths.every((path) => /\.(jsonl|ndjson)(\.\w+)?$/i.test(path)));
  const options = { format: isLines ? 'jsonl' : named };
  const bare = (name: string): string => foldName(name).replaceAll('_', '');
  const names = Object.keys(TRANSLATIONS);
  for (const { name, value } of settings) {
    const known = names.find((candidate) => bare(candidate) === bare(name.text));
    if (!known) {
      const hint = didYouMean(name.text, names) || ` The options are ${names.join(', ')}.`;
      throw new SqlError('name', `${reader} has no option ${quoted(name.text)}.${hint}`, name.at);
    }
    const meant = TRANSLATIONS[known](value);
    if (!meant)
      throw new SqlError(
        'unsupported',
        `${reader} cannot honour this value of ${known}. Leave the option out.`,
        name.at,
      );
    Object.assign(options, meant);
  }
  return options as FileOptions;
}

/** A type as CAST names it, for the `types` option. A name that is not known is left for that option to refuse. */
function declaredType(spelled: string): string {
  const [name, ...modifiers] = spelled
    .toLowerCase()
    .trim()
    .split(/\s*[(,)]\s*/);
  const type = castTarget(name, modifiers.filter(Boolean).map(Number))?.type;
  return type ? typeName(type) : spelled;
}
