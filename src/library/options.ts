import { checkOptions, isObject, isPath, isRecord, isText, isTypes, oneOf, type Rule } from '../data/option-rules';
import type { ColumnType, DeclaredType } from '../data/types/type';
import { DECLARED_TYPES } from '../data/types/type';
import type { FunctionDefinition } from '../functions/user/define';
import { BEGIN, type Engine } from './backends/engine';
import type { Interfaced } from './tables';

/** A column of a result or of a loaded table. */
export interface ColumnInfo {
  readonly name: string;
  readonly type: ColumnType;
}

/** How much of its input a query has read. It starts again from 0 if the input has to be read again. */
export interface Progress {
  readonly rows: number;
  readonly bytes: number;
  /** Unknown for streams and JavaScript rows. */
  readonly totalBytes: number | undefined;
}

/** The options of `querySync`, which are those that need no waiting. */
export interface SyncOptions {
  /** An array for `?` and `$1`, or an object for `:name`. Always values, never SQL. An array fills `IN (?)`. */
  readonly params?: readonly unknown[] | Readonly<Record<string, unknown>> | Interfaced;
  /** Scalar functions and aggregates written in JavaScript, by name. They run on the calling thread. */
  readonly functions?: Readonly<Record<string, FunctionDefinition>>;
  /** Column types by table, for JavaScript rows: `{ t: { lot: 'text' } }`. */
  readonly types?: Readonly<Record<string, Readonly<Record<string, DeclaredType>>>>;
  /** An IANA name, such as `'Europe/Berlin'`, for the days and hours of timestamps. By default `'UTC'`. */
  readonly timeZone?: string;
  /** The most threads to use. By default all cores, once the input is large enough to gain. */
  readonly threads?: number;
  /** The number of input partitions. By default it is chosen from the input. */
  readonly partitions?: number;
  /** `'groupByKey'` turns map-side combining off, to show what it saves. */
  readonly strategy?: 'auto' | 'groupByKey';
  /** Bytes, or a size such as `'512MB'`. Past it, work spills to disk. By default half of the process's memory. */
  readonly memoryLimit?: number | string;
  /** Where to spill. By default the system's folder for temporary files. */
  readonly tempDir?: string;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** By default, warnings go to `console.warn`. */
  readonly onWarning?: (warning: { readonly message: string }) => void;
}

export interface QueryOptions extends SyncOptions {
  /** Modules whose named exports are JavaScript functions. These also run on threads and on Spark. */
  readonly plugins?: readonly (string | URL)[];
  /** Whether SQL text may name files: `false` (the default), `true`, or one folder to stay inside. */
  readonly files?: boolean | string;
  /** Where to run the query: `spark(url)` from `bykey/spark`. By default it runs in this process. */
  readonly engine?: Engine;
}

export interface ExplainOptions extends QueryOptions {
  /** Runs the query, and adds to each operator what it did. */
  readonly analyze?: boolean;
}

export interface LoadOptions
  extends Pick<
    SyncOptions,
    'timeZone' | 'memoryLimit' | 'tempDir' | 'threads' | 'signal' | 'onProgress' | 'onWarning'
  > {
  /** Types by column, for JavaScript rows: `{ lot: 'text' }`. */
  readonly types?: Readonly<Record<string, DeclaredType>>;
}

const isFunction = (value: unknown): boolean => typeof value === 'function';
const upTo = (most: number): Rule => [
  `a whole number from 1 to ${most}`,
  (value) => Number.isInteger(value) && Number(value) >= 1 && Number(value) <= most,
];

const RULES: Readonly<Record<keyof ExplainOptions, Rule>> = {
  params: ['an array or an object', (value) => Array.isArray(value) || isRecord(value)],
  functions: ['an object of functions by name', isRecord],
  plugins: ['a list of paths or URLs', (value) => Array.isArray(value) && value.every(isPath)],
  files: ['true, false or a folder', (value) => typeof value === 'boolean' || (isText(value) && value !== '')],
  types: [
    `like { table: { column: "text" } }, with the types ${DECLARED_TYPES}`,
    (value) => isRecord(value) && Object.values(value).every(isTypes),
  ],
  timeZone: ['an IANA name such as "Europe/Berlin"', isText],
  threads: upTo(256),
  partitions: upTo(100_000),
  strategy: oneOf('auto', 'groupByKey'),
  memoryLimit: ['a number of bytes, or a size such as "512MB"', (value) => bytesOf(value) > 0],
  tempDir: ['the path of a folder', isText],
  signal: ['an AbortSignal', (value) => isObject(value) && 'aborted' in value],
  onProgress: ['a function', isFunction],
  onWarning: ['a function', isFunction],
  engine: ['what spark() from "bykey/spark" returns', (value) => isObject(value) && BEGIN in value],
  analyze: oneOf(true, false),
};

export function checkQueryOptions(options: unknown): void {
  checkOptions(options, RULES, 'query');
}

/** A size in bytes, or NaN. KB, MB and GB are powers of 1024, as KiB, MiB and GiB are. */
export function bytesOf(size: unknown): number {
  if (typeof size === 'number') return size;
  const match = isText(size) ? /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/i.exec(size.trim()) : null;
  return match ? Number(match[1]) * 1024 ** ' kmgt'.indexOf(match[2]?.toLowerCase() ?? ' ') : Number.NaN;
}
