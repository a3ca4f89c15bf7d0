import { parseRange } from '../../data/cell-address';
import { BykeyError } from '../../data/errors';
import {
  checkOptions,
  isObject,
  isPath,
  isRecord,
  isText,
  isTexts,
  isTypes,
  oneOf,
  type Rule,
} from '../../data/option-rules';
import type { DeclaredType } from '../../data/types/type';
import { DECLARED_TYPES } from '../../data/types/type';

export const INPUT_FORMATS = ['csv', 'json', 'jsonl', 'parquet', 'arrow', 'xlsx'] as const;
/** The readers. A workbook has none of its own, as a sheet is read as CSV. */
export type FormatName = Exclude<(typeof INPUT_FORMATS)[number], 'xlsx'>;

export type ByteStream = AsyncIterable<Uint8Array | string> | ReadableStream<Uint8Array>;

/** A path, a glob, a folder, a `URL` or a list of them; a `Response`; or the bytes themselves. */
export type FileInput =
  string | URL | readonly (string | URL)[] | Response | Blob | Uint8Array | ArrayBuffer | ByteStream;

/** How to read a file. What is left out is detected. */
export interface FileOptions {
  readonly format?: (typeof INPUT_FORMATS)[number];
  /** The one ASCII character between fields. */
  readonly delimiter?: string;
  /** Whether the first row holds the names of the columns. */
  readonly header?: boolean;
  /** Names, for a file with no header. With `header: true` they replace the file's own. */
  readonly columns?: readonly string[];
  /** Such as `windows-1252` or `shift_jis`. UTF-8 and UTF-16 need no option. */
  readonly encoding?: string;
  readonly decimal?: '.' | ',';
  /** Such as `%d/%m/%Y`, or `'excel'` for the day numbers of a spreadsheet in the columns that `types` makes dates. */
  readonly dateFormat?: string;
  /** The cells that mean NULL, in any column. They replace `NA`, `null` and the like. */
  readonly nulls?: readonly string[];
  /** How many lines come before the header. */
  readonly skip?: number;
  /** `false` makes `"` an ordinary character, as it is in many tab-separated files. */
  readonly quote?: boolean;
  /** The lines that start with this ASCII character are skipped. */
  readonly comment?: string;
  /** The ASCII character, such as a backslash, that makes the quote or the delimiter after it plain text. */
  readonly escape?: string;
  /** `false` keeps the spaces around unquoted text. */
  readonly trim?: boolean;
  /** Types by column name: `{ zip: 'text' }`. */
  readonly types?: Readonly<Record<string, DeclaredType>>;
  /** The sheet of a workbook, by its name or by its place from 1. */
  readonly sheet?: string | number;
  /** The cells of a sheet that hold the table: `B2:F40`, `B:F`, or `B2` for all from there on. */
  readonly range?: string;
  /** Whether folders such as `year=2024` become columns. By default only those inside a folder that is the table do. */
  readonly hive?: boolean;
  /** Sent with each request for a URL. */
  readonly headers?: Readonly<Record<string, string>> | Headers;
  /** `true` adds a column `filename`. */
  readonly filename?: boolean;
  /** `'skip'` goes on past rows that cannot be read, and warns of them. `'pad'` fills short rows with NULLs. */
  readonly onBadRow?: 'error' | 'skip' | 'pad';
}

/** A file's options, with the query's time zone unless that is UTC. */
export type ReadOptions = FileOptions & { readonly zone?: string };

const MARK: Rule = ['one ASCII sign other than a quote', (value) => isText(value) && /^(?!["\w])[!-~]$/.test(value)];

const RULES: Readonly<Record<keyof FileOptions, Rule>> = {
  format: oneOf(...INPUT_FORMATS),
  delimiter: [
    'one ASCII character other than a quote or a line end',
    (value) => isText(value) && /^(?!["\r\n\0])\p{ASCII}$/u.test(value),
  ],
  header: oneOf(true, false),
  columns: ['a list of names', (value) => isTexts(value) && value.length > 0],
  encoding: ['a name such as "windows-1252"', isText],
  decimal: oneOf('.', ','),
  dateFormat: ['a pattern such as "%d/%m/%Y"', isText],
  nulls: ['a list of strings', isTexts],
  skip: ['a whole number of lines', (value) => Number.isSafeInteger(value) && Number(value) >= 0],
  quote: oneOf(true, false),
  trim: oneOf(true, false),
  types: [`an object that gives columns one of the types ${DECLARED_TYPES}`, isTypes],
  sheet: ['a name, or a place from 1', (value) => isText(value) || (Number.isInteger(value) && Number(value) > 0)],
  range: ['cells such as "B2:F40"', (value) => isText(value) && parseRange(value) !== undefined],
  hive: oneOf(true, false),
  headers: [
    'an object of strings',
    (value) => isHeaders(value) || (isRecord(value) && Object.values(value).every(isText)),
  ],
  filename: oneOf(true, false),
  comment: MARK,
  escape: [MARK[0], (value) => value === '"' || MARK[1](value)],
  onBadRow: oneOf('error', 'skip', 'pad'),
};

/** What {@link file} returns. Nothing is read until a query uses it. */
export class FileSource {
  readonly source: FileInput;
  readonly options: FileOptions;
  /** To the compiler, this tells it from an object of columns. */
  declare readonly [Symbol.toStringTag]: 'FileSource';

  constructor(source: FileInput, options: FileOptions = {}) {
    checkSource(source);
    checkOptions(options, RULES, 'file');
    // The caller may reuse its lists and objects.
    this.source = Array.isArray(source) ? [...source] : source;
    this.options = Object.fromEntries(
      Object.entries(options).map(([name, value]) => [
        name,
        isHeaders(value)
          ? Object.fromEntries(value)
          : Array.isArray(value)
            ? [...value]
            : isObject(value)
              ? { ...value }
              : value,
      ]),
    );
  }
}

function checkSource(source: unknown): void {
  const hint = hintFor(source);
  if (hint === undefined) return;
  const takes =
    'file() takes a path, a glob, a URL, a list of one or more of them, a Response, a Blob, bytes or a stream of bytes.';
  throw new BykeyError('input', `${takes} ${hint}`.trimEnd());
}

/** Nothing for a source that can be read. */
function hintFor(source: unknown): string | undefined {
  if (Array.isArray(source)) return source.length > 0 && source.every(isPath) ? undefined : '';
  if (isText(source) && /\n./s.test(source)) return "To read a file's content, pass new Blob([content]).";
  if (isPath(source) || source instanceof Blob || isBuffer(source) || isResponse(source)) return undefined;
  if (tagOf(source) === 'Uint8Array') return undefined;
  if (!isObject(source)) return '';
  if ('then' in source) return 'Await it first.';
  // Its lines have lost their ends, and would be read as one.
  if ('question' in source) return 'Pass the input of the readline interface instead.';
  if (Symbol.asyncIterator in source || 'getReader' in source) return undefined;
  return 'body' in source ? 'Pass the body of the response.' : '';
}

/** Unlike `instanceof`, this holds for an object from another realm, such as a frame or a test runner's sandbox. */
function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

export function isBuffer(value: unknown): value is ArrayBuffer {
  return tagOf(value) === 'ArrayBuffer';
}

export function isResponse(value: unknown): value is Response {
  return tagOf(value) === 'Response' && !isNodeStream((value as Response).body);
}

function isNodeStream(body: unknown): boolean {
  return isObject(body) && !('getReader' in body);
}

function isHeaders(value: unknown): value is Headers {
  return tagOf(value) === 'Headers';
}

export function isWebAddress(path: string): boolean {
  return /^https?:\/\//i.test(path);
}
