import { quoted } from '../data/errors';
import { nearest } from '../data/names';
import { UsageError } from './messages';

export interface Flag {
  readonly name: string;
  readonly short?: string;
  /** What its value is called. A flag without one is a switch. */
  readonly value?: string;
  readonly help: string;
}

const GENERAL_FLAGS = [
  { name: 'table', short: 't', value: 'name=path', help: 'Name a file, glob, folder or URL as a table' },
  { name: 'file', short: 'f', value: 'script.sql', help: 'Run a script' },
  { name: 'param', value: 'name=value', help: 'Fill :name, or with 1=value, $1 and ?' },
  { name: 'plugin', value: 'module', help: 'Add the functions of a JavaScript module' },
  { name: 'help', short: 'h', help: 'Show this text' },
  { name: 'version', short: 'v', help: 'Show the version' },
] as const;

const OUTPUT_FLAGS = [
  { name: 'output', short: 'o', value: 'path', help: 'Write to a file, once the result is complete' },
  {
    name: 'format',
    value: 'name',
    help: 'table, vertical, bar, line, csv, json, parquet, …',
  },
  { name: 'max-rows', value: 'n', help: 'Rows in a table, vertical or bar (40; 0 for all)' },
  { name: 'digits', value: 'n', help: 'Decimal places in those: auto, all or a number' },
  { name: 'pager', help: 'Send a result that does not fit the screen to $PAGER' },
  { name: 'no-escape-formulas', help: "Put no ' before text like =A1 in CSV and TSV" },
] as const;

export const FILE_FLAGS = [
  { name: 'input-format', value: 'name', help: 'csv, json, jsonl, parquet, arrow or xlsx' },
  { name: 'delimiter', value: 'char', help: "What separates fields, such as ';' or tab" },
  { name: 'header', help: 'The first row holds names' },
  { name: 'no-header', help: 'The first row is data' },
  { name: 'columns', value: 'a,b', help: 'Names for a file with no header' },
  { name: 'types', value: 'zip=text', help: 'Types of columns, with commas between them' },
  { name: 'encoding', value: 'name', help: 'Such as windows-1252 or shift-jis' },
  { name: 'decimal', value: 'char', help: 'The decimal mark, . or ,' },
  { name: 'date-format', value: 'form', help: 'Such as %d/%m/%Y' },
  { name: 'nulls', value: 'a,b', help: 'Cells that mean NULL' },
  { name: 'skip', value: 'n', help: 'Lines to pass over before the header' },
  { name: 'comment', value: 'char', help: 'Skip the lines that start with it' },
  { name: 'escape', value: 'char', help: 'What comes before a quote in a field, such as \\' },
  { name: 'no-quote', help: 'Read quotes as ordinary characters' },
  { name: 'no-trim', help: 'Keep the spaces around values' },
  { name: 'sheet', value: 'name', help: 'The sheet of a workbook, or its place from 1' },
  { name: 'range', value: 'B2:F40', help: 'The cells of a sheet that hold the table' },
  { name: 'hive', help: "Make columns of a glob's folders like year=2024" },

  { name: 'http-header', value: 'line', help: "Send 'Name: value' with each request for a URL" },
  { name: 'filename', help: "Add a column with the file's name" },
  { name: 'on-bad-row', value: 'action', help: 'error (the default), skip or pad' },
] as const;

const ENGINE_FLAGS = [
  { name: 'threads', value: 'n', help: 'Most threads to use (all cores)' },
  { name: 'partitions', value: 'n', help: 'Number of input partitions' },
  { name: 'strategy', value: 'name', help: 'auto, or groupByKey for no map-side combine' },
  { name: 'memory-limit', value: 'size', help: 'Such as 512MB; past it, work spills to disk' },
  { name: 'time-zone', value: 'name', help: 'Such as Europe/Berlin, for days and hours (UTC)' },
  { name: 'temp-dir', value: 'path', help: 'Where to spill' },
  { name: 'state', value: 'path', help: 'Keep the answer here, and add only new files' },
  { name: 'every', value: 'time', help: 'Refresh the answer over stdin, such as every 2s' },
  { name: 'spark', value: 'sc://host:port', help: 'Run on Apache Spark' },
] as const;

export const FLAG_GROUPS = {
  Options: GENERAL_FLAGS,
  Output: OUTPUT_FLAGS,
  'Reading files (all detected when left out)': FILE_FLAGS,
  Engine: ENGINE_FLAGS,
};

export const FLAGS = Object.values(FLAG_GROUPS).flat();

export type FlagName = (typeof FLAGS)[number]['name'];

export interface Arguments {
  /** The values of each flag that was given, in order. A switch has an empty one. */
  readonly flags: ReadonlyMap<string, readonly string[]>;
  readonly operands: readonly string[];
}

/** SQL may start with a `--` comment, which is told from a flag by the white space after its first word. */
const FLAG = /^(--[^\s=]+)(?:=(.*))?$|^(-[a-z])=?(.+)?$/is;

export function parseArguments(words: readonly string[], known: readonly Flag[]): Arguments {
  const flags = new Map<string, string[]>();
  const operands: string[] = [];
  for (let i = 0; i < words.length; i++) {
    if (words[i] === '--') return { flags, operands: [...operands, ...words.slice(i + 1)] };
    const match = FLAG.exec(words[i]);
    if (!match) {
      operands.push(words[i]);
      continue;
    }
    const flag = flagNamed(match[1] ?? match[3], words[i], known);
    const attached = match[2] ?? match[4];
    if (!flag.value && attached !== undefined) throw new UsageError(`--${flag.name} takes no value.`);
    const value = flag.value ? (attached ?? words[++i]) : '';
    if (value === undefined || (attached === undefined && /^--[a-z-]+$/.test(value))) {
      throw new UsageError(`--${flag.name} needs a value: --${flag.name} ${flag.value}`);
    }
    flags.set(flag.name, [...(flags.get(flag.name) ?? []), value]);
  }
  return { flags, operands };
}

function flagNamed(typed: string, word: string, known: readonly Flag[]): Flag {
  // `-format` is a slip for `--format`, not `-f ormat`.
  const oneDash = known.some(({ name }) => word.split('=')[0] === `-${name}`);
  const flag = known.find(({ name, short }) => typed === `--${name}` || (short && typed === `-${short}`));
  if (flag && !oneDash) return flag;
  const wrong = word.split('=')[0];
  const names = known.map(({ name }) => name);
  const meant = nearest(wrong.replace(/^-+/, ''), names);
  throw new UsageError(`There is no option ${quoted(wrong)}.${meant ? ` Did you mean --${meant}?` : ''}`);
}
